import json

import pytest

from campaigns.jobs import invalidation
from tests.support import PUBLIC


@pytest.mark.parametrize(
    "name,spec",
    [
        ("gsi/network.GSI", (0.5, 0.6, 1)),
        ("jobxml/APT_0321_V3.jxl", (1, 1, 2)),
        ("nikon/nikon_dtm.tops", (5, 3, 2)),
        ("nikon/group_1_obs.sdr", (2, 2, 2)),
        ("rw5/Trav_19leg.rw5", (3, 2, 2)),
    ],
)
def test_x(office, name, spec):
    c = office.manager.create("campaigns", name="V", latitude_deg=48)
    office.id = c["id"]
    office.observer = office.manager
    office.instrument(
        "total_station",
        "ts",
        specification=dict(zip(("accuracy_arcsec", "sigma_a_mm", "sigma_b_ppm"), spec)),
    )
    r = office.upload(
        "",
        (PUBLIC / "instruments" / name).read_bytes(),
        name=name.split("/")[1],
        instrument="ts",
        date="2020-01-01",
    )
    print("\n=====", name, r["new"], r["warned"], r["notices"])
    n = office.manager.post("networks/propose/", {"campaign": office.id}, 201)
    for dim in ("3d", "2d"):
        n = office.manager.edit("networks", n, dimension=dim)
        invalidation.wait_until_idle(100)
        n = office.manager.get(f"networks/{n['id']}/")
        res = n["result"]
        v = res["values"]
        print(
            "---",
            dim,
            {
                k: v.get(k)
                for k in ("m0", "degrees_of_freedom", "plane_height_m", "control", "set_aside")
            },
            len(v.get("points", ())),
            [
                (p["station"], p["position_role"], p["height_role"])
                for p in v.get("points", ())
                if p["position_role"] != "adjusted"
            ],
        )
        for f in res["problems"] + res["warnings"]:
            print("  *", f["message"][:600])
        print(
            [
                (o["kind"], o["from"], o["to"], round(o["blunder"], 1), round(o["statistic"], 1))
                for o in v.get("outliers", ())
            ][:12]
        )
        print(
            [
                (g["group"], g["count"], g["factor"] and round(g["factor"], 2))
                for g in v.get("groups", ())
            ]
        )
        for t in v.get("traverses", ()):
            print({k: round(x, 1) if isinstance(x, float) else x for k, x in t.items()})
        print(v.get("free_stations", [])[:2])
        json.dump(v, open(f"/tmp/x/{name.split('/')[1]}.{dim}.json", "w"))
