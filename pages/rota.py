from roster_core.dashboard.shell import show_page, with_plan
from roster_core.dashboard.views.rota import rota

show_page("rota", with_plan(rota))
