"""The search's parameters. None depends on the plan's weights: `temperatures.py` measures those.

They were tuned on the benchmarks' depots. A *cell* here is one driver on one working day. The
kernel reads `PENALTIES` and `PROPOSALS` when it is compiled.
"""

from typing import NamedTuple


class TimeShares(NamedTuple):
    """The share of the time left that each phase may take."""

    # Restoring feasibility stops as soon as the rules hold, so it may have most of the time.
    feasibility: float = 0.8
    # What goes on a goal that may be out of reach: fewer changeovers than are known to suffice, or
    # keeping the rules although a bound shows that too few drivers are there.
    long_shot: float = 0.25
    # Each phase that another must follow: covering, optimising at "never", and lowering λ.
    leading_phase: float = 0.65


class Rounds(NamedTuple):
    """A round cools once, from the best roster so far. Lengths are in moves."""

    # Short rounds come first, since one settles most plans. Each is `growth` times the last.
    first_per_cell: int = 50
    shortest: int = 5000
    growth: int = 4
    # Beyond this, a fresh start pays more than slower cooling.
    longest_per_cell: int = 18_000
    # Comfort gains only from long rounds, so a plan of this many cells begins with the longest.
    cells_for_one_round: int = 1000
    # A phase ends after so many moves without a gain. A repair can change few cells, and so has
    # less patience. Its one round of optimising has so many moves for each changed cell.
    patience_per_cell: int = 20_000
    most_patience: float = 30e6
    repair_patience: float = 1.5e6
    repair_per_change: int = 12_000
    # Scenarios may part only after so many rounds have failed to keep the rules without that.
    before_changeovers: int = 3
    # The evaluator checks each roster that is shown, so none is shown sooner after the last.
    seconds_between_reports: float = 0.8
    # λ falls to this, where a changeover is as good as free, in at most so many steps.
    least_price: float = 0.1
    most_price_steps: int = 24


class Bursts(NamedTuple):
    """Between two bursts of moves, Python sets the temperature and keeps the best roster."""

    # A round has this many, so far as each then has from `shortest` to `longest` moves.
    per_round: int = 300
    shortest: int = 500
    longest: int = 50_000
    # A shorter burst is over before a thread has woken, so one team makes it.
    shortest_shared: int = 2000
    # From so many drivers, the number of teams doubles. It depends on the plan alone, so that the
    # cores do not change the result. Smaller teams would leave a driver too few partners.
    team_steps: tuple[int, ...] = (64, 400, 1200)


class Penalties(NamedTuple):
    """What guides the search while rules are broken, in minutes by which a rule is missed."""

    # This is added for every failed check, so that mending one beats easing two.
    failed_check: int = 120
    # Three changeovers in every scenario are worth one failed check.
    changeover: float = 40
    # These two are dearer than a short chain of changes, and cheaper than any failed check.
    open_standby: float = 114
    called_in: float = 96
    # The temperature falls from the first to the second.
    temperatures: tuple[float, float] = (30, 8)


class Cooling(NamedTuple):
    """How a round with comfort terms cools (see `schedules.comfort_first`)."""

    # The unit of temperature is the mean cost of this share of the sampled moves, the cheapest.
    cheap_share: float = 0.1
    sampled_cells: int = 150_000
    # At these shares of the round, the temperature is so many units, and changes steadily between.
    shares: tuple[float, ...] = (0, 0.3, 0.96, 1)
    temperatures: tuple[float, ...] = (1.2, 0.33, 0.62, 0.1)
    # More partners need less warmth, so those are divided by this power of the number of drivers.
    crowding: float = 0.2
    # By the second share, evenness weighs this many times as much, against the temperature.
    evenness_rise: float = 55
    # By the third it has this share of its true weight. Outliers' urgencies make up the rest.
    evenness: float = 0.4
    # The most that an exchange is thought to gain, and the dearest cut to try, in units.
    reach: float = 5
    dearest_cut: float = 1.6
    # Without comfort terms, a round ends at this temperature, in minutes², which crosses only ties.
    cold: float = 0.05


class Proposals(NamedTuple):
    """How moves are chosen. Each is a share of the moves that it speaks of."""

    # Exchanges that begin from a line that breaks a rule, or else from one of the least even lines.
    focused: float = 0.7
    least_even: float = 0.3
    # Exchanges in some layers only, where those may differ, and of them, those in one scenario.
    apart: float = 0.5
    single: float = 0.7
    # The best exchange's share, and its pieces. Comfort leaves few cheap cuts, so it needs fewer.
    best_exchange: float = 0.3
    best_exchange_for_comfort: float = 0.97
    most_pieces: int = 14
    most_pieces_with_comfort: int = 13
    # The assignment's share, and its most drivers. It takes as long as one exchange for each.
    assignment: float = 0.004
    group: int = 128
    # An entry of its matrix is ruled out if it costs this many temperatures more than staying.
    hopeless: float = 18
    # In its matrix, staying costs so many temperatures more on average, so that drivers do move.
    restlessness: float = 0.6


class Outliers(NamedTuple):
    """How the search aims at the drivers who set the spread (see `outliers.py`)."""

    # An outlier is this many times the usual distance from the fair share, in the least even layer.
    far: float = 2.3
    # Over a whole round, the logarithm of an urgency rises this much for each usual distance more.
    rise: float = 200
    # For the others it falls, at most as if they were this much nearer.
    fall: float = 0.06
    most_urgent: float = 100


class FirstRoster(NamedTuple):
    """How the first roster is dealt, day by day (see `dealing.py`)."""

    # Who works is decided by the days that they lag behind their fair share. Going on with a run of
    # work up to its usual length, or with a rest for a second day, is worth so many days of lag.
    usual_run: int = 5
    keeping_on: float = 0.5
    # Duties are dealt in minutes of a moved start. Another duty costs `other_duty`, and a lag costs
    # its square over `lag_scale`, once the duty has been kept for `days_kept`.
    other_duty: float = 200
    lag_scale: float = 2000
    days_kept: int = 3
    # So many drivers are dealt to at once, since an assignment's time grows with the cube.
    group: int = 200
    # A repair tries each open duty of a day on each driver who is off, unless that is more pairs.
    most_handovers: int = 20_000


TIME_SHARES, ROUNDS, BURSTS, PENALTIES = TimeShares(), Rounds(), Bursts(), Penalties()
COOLING, PROPOSALS, OUTLIERS, FIRST_ROSTER = Cooling(), Proposals(), Outliers(), FirstRoster()
