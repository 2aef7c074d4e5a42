from swabs_xl import jobs


def test_no_name_only_passes_through_jobs():
    homes = {name: getattr(jobs, name).__module__ for name in jobs.__all__}
    assert [name for name, home in homes.items() if not home.startswith("swabs_xl.jobs.")] == []
