import sys; sys.path.insert(0,'/tmp')
from shot import shoot
from django.urls import reverse
from apps.actions import services as actions
from apps.exchange.services import import_study
from apps.rating.services import save_after_rating
from tests import factories
from tests.yarn_mill import make_mill
from tests.browser.tools import accessibility_violations
def test_it(page_of, transactional_db):
    r = {f"DM{n}": {"O": 8, "S": 7, "D": 1} for n in (1, 2, 3)}
    m = make_mill(failure_modes=[*factories.case("yarn-mill")["failure_modes"], {"ref": "51", "name": "Fall from the ladder", "ratings": r}])
    m.finish_and_rate(m.action("15"))
    f = import_study(m.facilitator, factories.case("metal-shop")); b = import_study(m.facilitator, factories.case("bakery"))
    u=lambda n,p,*a: reverse(n,args=[p.pk,*a])
    pages=dict(b_hy=u("results:ranking",m), b_fk=u("results:ranking",f), b_mx=u("results:ranking",b), b_fkrow=u("results:failure_mode",f,f.failure_modes.first().pk), b_plan=u("actions:action_plan",f))
    shoot(page_of, m.facilitator, pages)
    p=page_of(m.facilitator)
    for scheme in ("light","dark"):
        p.emulate_media(color_scheme=scheme)
        for k in ("b_mx","b_hy"):
            p.goto(pages[k]); print(scheme,k,str(accessibility_violations(p))[:900])
    p.goto(pages["b_mx"]); p.screenshot(path="/tmp/shots/b_dark.png")
