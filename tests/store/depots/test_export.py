"""A depot as one file."""

import gzip
import json
import random

import pytest

from roster_core.depot.commands.undo import Undo
from roster_core.store.database import Store, StoreError
from roster_core.store.depots import export
from roster_core.store.depots.depots import Depots
from roster_core.store.depots.export import export_depot, import_depot
from tests.store.databases import FIXTURES, contents
from tests.store.depots.saving import facts_of, save, with_history
from tests.support.depots import jan, key, lines_on


@pytest.fixture(scope="module")
def source(tmp_path_factory):
    """The server that a depot comes from, and that depot's id."""
    depots = Depots(Store(f"sqlite:///{tmp_path_factory.mktemp('source')}/turnus.db"))
    depot_id = with_history(depots)
    depots.make_links(depot_id, depots.open(depot_id).people)
    depots.save_controls(depot_id, '{"lambda": 9}', "{}")
    return depots, depot_id


@pytest.fixture(scope="module")
def file(source):
    return export_depot(source[0].store, source[1])


def test_a_depot_loads_whole_on_another_server(source, file, url):
    (old, old_id), new = source, Depots(Store(url))
    new_id, links_in_use = import_depot(new.store, "mover", "m@depot.example", file)
    before, now = old.open(old_id), new.open(new_id)
    assert facts_of(now) == facts_of(before)
    assert now.editions_from(1) == before.editions_from(1)
    assert [*map(now.cached_totals, now.periods)] == [*map(before.cached_totals, before.periods)]
    assert new.find(new_id)[1:4] == ("North", 10, '{"lambda": 9}')
    assert (new.links_in(new_id), links_in_use) == (old.links_in(old_id), 0)
    assert new.members_of(new_id) == {"mover": "m@depot.example"}
    assert save(new, new_id, lambda _: Undo(10)).number == 11


def test_a_second_copy_on_one_server_diverts_no_driver_s_link(file, url):
    depots = Depots(Store(url))
    first, second = (import_depot(depots.store, owner, "", file) for owner in ("one", "other"))
    assert (second.links_in_use, depots.links_in(second.depot)) == (5, {})
    links = depots.links_in(first.depot).values()
    assert [depots.follow_link(link).depot for link in links] == [first.depot] * 5


def test_a_file_of_format_1_loads(url):
    """The fixture is never changed: every later release must load it."""
    depots, data = Depots(Store(url)), gzip.compress((FIXTURES / "depot-1.jsonl").read_bytes())
    depot = depots.open(import_depot(depots.store, "owner", "", data).depot)
    expected = {"a": "EE..", "b": "...E", "Žofia '; <b>": "..L.", "d": "LL..", "e": "...."}
    assert lines_on(depot, jan(1)) == expected
    assert (depot.edition, depot.person(key(depot, "a")).phone) == (10, "+421 900")


def edited(change):
    def edit(file):
        return gzip.compress(change(gzip.decompress(file).decode()).encode())

    return edit


def replacing(old, new):
    return edited(lambda text: text.replace(old, new))


def with_header(**values):
    def change(text):
        header, rest = text.split("\n", 1)
        return f"{json.dumps(json.loads(header) | values)}\n{rest}"

    return edited(change)


def without_line(number):
    return edited(lambda text: text.replace(text.splitlines(keepends=True)[number], ""))


REFUSED = {
    "empty": (lambda file: b"", "not a depot file"),
    "a workbook": (lambda file: b"PK\3\4", "not a depot file"),
    "other JSON": (lambda file: gzip.compress(b'{"format": 1}'), "not a depot file"),
    "newer": (with_header(format=2), "format 2 by a newer Turnus"),
    "cut short": (lambda file: file[:-20], "damaged"),
    "wrong checksum": (lambda file: file[:-8] + bytes(4) + file[-4:], "damaged"),
    "last edition lost": (without_line(-1), "damaged"),
    "editions that do not follow": (
        edited(lambda t: t.replace('"name":"c"', '"name":"x"', 1)),
        "damaged",
    ),
    "a link to nobody": (with_header(links={"nobody": "0" * 48}), "damaged"),
    "a link that can be guessed": (with_header(links={"1.1": "1"}), "damaged"),
    "controls": (with_header(controls="[]"), "damaged"),
    "an unknown kind": (replacing('["holiday"', '["feast"'), "damaged"),
    "a word for a number": (replacing('"minutes":480', '"minutes":"many"'), "damaged"),
    "a huge number": (replacing('"places":1', '"places":99999999999'), "damaged"),
    "half a character": (replacing("\\u017d", "\\ud800"), "damaged"),
    "joined to oneself": (replacing('"1.1","name"', '"1.1","joined_to":"1.1","name"'), "damaged"),
    "no usable plan": (replacing("Europe/Bratislava", "Nowhere"), "damaged"),
    "one huge line": (edited(lambda text: text + " " * 21 * 2**20), "too large"),
}


@pytest.mark.parametrize("case", REFUSED)
def test_a_bad_file_says_why_and_changes_nothing(case, file, source):
    spoil, message = REFUSED[case]
    store = source[0].store
    before = contents(str(store.engine.url))
    with pytest.raises(StoreError, match=message):
        import_depot(store, "owner", "", spoil(file))
    assert contents(str(store.engine.url)) == before


def test_no_flipped_bit_goes_unnoticed(file, source):
    draw = random.Random(0)
    for _ in range(100):
        content = bytearray(gzip.decompress(file))
        content[draw.randrange(len(content))] ^= 1 << draw.randrange(8)
        # The last eight bytes are the checksum and the length of the undamaged content.
        damaged = gzip.compress(content)[:-8] + file[-8:]
        with pytest.raises(StoreError, match=r"damaged|not a depot file"):
            import_depot(source[0].store, "owner", "", damaged)


def test_a_file_beyond_the_limits_changes_nothing(file, url, monkeypatch):
    Depots(Store(url)).listed()
    before = contents(url)
    with pytest.raises(StoreError, match="storage is full"):
        import_depot(Store(url, most_bytes=20_000), "owner", "", file)
    monkeypatch.setattr(export, "MOST_BYTES_PER_OWNER", 5_000)
    with pytest.raises(StoreError, match="too large"):
        import_depot(Store(url), "owner", "", file)
    assert contents(url) == before
