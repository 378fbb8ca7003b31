"""Score the Kenai hierarchy, see what the ranking rests on, and write the report.

The study's answers are illustrative. For your own: fishwheel.score("outline.md", "replies").
"""

import fishwheel

result = fishwheel.score("kenai")
print(result)

stances = result["stances"]
print(stances[stances["common_ground"]].head())

# Does the top of the list survive another reading of the rating scale?
raw = fishwheel.score("kenai", scale="raw")
print(raw["options"].query("rule == 'geometric-mean' and rank <= 5"))

print(result.save("kenai-report"))
