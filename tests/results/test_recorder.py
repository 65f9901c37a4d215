import pytest
from building import coarse

import fesfrc


def test_no_more_fields_are_kept_than_asked_for():
    result = fesfrc.run(coarse(**{"output.frames": 12}))
    assert 5 <= len(result.frames) <= 12 < result.summary["steps"]
    assert set(result.events.values()) <= set(result.frames)
    with pytest.raises(fesfrc.InputError, match="output.frames"):
        result.fields(min(set(range(30)) - set(result.frames)))
