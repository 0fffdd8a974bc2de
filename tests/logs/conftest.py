import warnings

import pytest

import relia


@pytest.fixture
def saved(tmp_path):
    """Write text or bytes to a file. In text, "|" is a new line unless there are real ones."""

    def saved(content):
        if isinstance(content, str):
            content = (content if "\n" in content else content.replace("|", "\n")).encode()
        (path := tmp_path / "log.csv").write_bytes(content)
        return path

    return saved


@pytest.fixture
def read(saved):
    """Read a log that should raise no question."""
    return lambda content, **options: relia.read_log(saved(content), strict=True, **options)


@pytest.fixture
def ask(saved):
    """The log, or None if the reading stopped; and the questions."""

    def ask(content, **options):
        try:
            with warnings.catch_warnings(action="ignore", category=UserWarning):
                log = relia.read_log(saved(content), **options)
        except relia.DataError as error:
            return None, error.questions
        return log, log.attrs["reading"].questions

    return ask


@pytest.fixture
def lines():
    """The text of a log, `row` being a function of its number from 0."""
    return lambda header, row, count=24: "|".join([header, *map(row, range(count))])


@pytest.fixture
def choices():
    """The choices, of any question, that say these words."""
    return lambda questions, words: [
        choice for question in questions for choice in question.choices if words in choice.means
    ]
