"""The search for better rules."""
