"""A researcher's job: rerun a published assessment, question it, and forecast from it."""

import fishwheel

study = "kamishak-1995"  # or the folder of your own study

checks = fishwheel.reproduce(study)["checks"]
print(checks["status"].value_counts().to_string())

diagnostics = fishwheel.diagnose(study, bootstrap=200)["diagnostics"]
print(diagnostics[["check", "verdict"]].to_string(index=False))

for variant in (None, "maturity-constrained"):
    result = fishwheel.forecast(study, variant=variant)
    print(f"\n{variant or 'as adopted'}:", *result.answer, sep="\n")

print("Report:", result.save("researcher-results", overwrite=True))
