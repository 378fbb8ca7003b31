"""The comments with which `import` marks what it made up."""

import re

MARK = "# PLACEHOLDER"
_COMMENT = re.compile(rf"(?m)^[ \t]*{MARK}.*\n?|[ \t]*{MARK}.*")


def unmarked(text: str) -> str:
    """Without those comments, or the lines that hold nothing else.

    >>> unmarked("# PLACEHOLDER: examples\\nlimit = 0.1  # PLACEHOLDER: yours\\n")
    'limit = 0.1\\n'
    """
    return _COMMENT.sub("", text)
