"""A manager's main job: from a study to a recommendation and a report."""

import sys

import fishwheel

result = fishwheel.run(sys.argv[1] if len(sys.argv) > 1 else "chatanika", seed=1)
print(result)

decision = result["decision"]
print(decision[decision["rank"] == 1].to_string(index=False))

print("Report:", result.save("manager-results", overwrite=True))
