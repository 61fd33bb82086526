import pytest


@pytest.mark.parametrize("name", ["maglev", "Maglev train", "磁悬浮", "磁浮"])
async def test_crowd_says_that_the_maglev_has_no_data(rider, name):
    text = (await rider.ask(f"/crowd {name} 8:15")).text
    assert "no crowding data for this line" in text
    assert "%" not in text


async def test_an_alert_on_the_maglev_says_that_none_will_come(rider):
    assert "no alert will come" in (await rider.ask("/alerts add maglev")).text
