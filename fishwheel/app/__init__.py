"""The local web app: a front end, like the command line, whose only store is a folder."""
