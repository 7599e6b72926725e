import pytest
from textual.geometry import Size

from labctl.console.look import _LOOKS, spans
from labctl.console.widgets.fixture import _fit
from labctl.station.progress import SocketState
from tests.console.desk import console, rig_file, serials


@pytest.mark.parametrize("room", [Size(49, 14), Size(93, 32)])
@pytest.mark.parametrize("sockets", [1, 7, 31, 100, 384, 1000])
def test_the_map_keeps_the_rigs_columns_and_fits_across(sockets, room):
    assert _fit(sockets, 8, room).columns == min(8, sockets)
    assert _fit(sockets, None, room).size(sockets).width <= room.width


def test_states_that_share_a_map_differ_without_colour():
    together = ["empty", "disabled", "waiting", "testing", "cleared", "suspect", "FAIL", "HOLD"]
    assert len({_LOOKS[SocketState(state)][0] for state in together}) == len(together)


def test_sockets_are_listed_in_short():
    assert spans([9, 1, 2, 3, 4, 6, 7]) == "1–4, 6, 7, 9"


async def test_every_socket_to_pull_is_named_when_its_tile_is_out_of_view(store):
    parts = serials(60)
    async with console(store, defects=parts[::4], design="1x4") as desk:
        desk.scan(*parts)
        desk.press("f5")
        await desk.sees("Pull all 15: 1, 5, 9", "53, 57", "more below")
        assert parts[56] not in desk.text
        desk.press("end")
        await desk.sees(parts[56])


async def test_a_click_on_the_map_names_the_part(store):
    async with console(store, rig_file(sockets=24, columns=6)) as desk:
        desk.scan(*serials(20))
        await desk.click("14 ·")
        await desk.sees("Socket 14")
