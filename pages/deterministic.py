from roster_core.dashboard.shell import show_page, with_plan
from roster_core.dashboard.views.fixed_rosters import deterministic

show_page("deterministic", with_plan(deterministic))
