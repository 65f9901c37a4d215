import numpy as np

import fesfrc


def test_a_saved_result_reopens_whole(p0):
    result, folder = p0
    opened = fesfrc.open_result(folder)
    assert opened.summary == result.summary
    assert opened.model.model_dump() == result.model.model_dump()
    for name, column in result.cracks(load_kN=200).items():
        assert np.array_equal(opened.cracks(load_kN=200)[name], column)
