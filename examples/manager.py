"""A manager's main job: from a study to a recommendation and a report."""

import fishwheel

result = fishwheel.run("chatanika")  # or the folder of your own study
print(result)

decision = result["decision"]
print(decision[decision["rank"] == 1].to_string(index=False))

print("Report:", result.save("manager-results", overwrite=True))
