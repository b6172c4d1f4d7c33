import random
from collections import Counter
from fractions import Fraction
from functools import cache
from itertools import product

import pytest

from engine import InputError
from engine.carrier.first_stage import Booking, book_trucks
from engine.carrier.hiring import HiringModel
from engine.carrier.incumbent import LoadingIncumbent
from engine.carrier.loading import Truck, cost_of, faults_of
from engine.carrier.packing import own_trucks, truck_bounds
from engine.carrier.sample import sample_tables
from engine.carrier.second_stage import clusters_of, load_cluster, points_of
from engine.carrier.shipment import shipment_of
from engine.carrier.solving import APPROACHES, load_trucks
from engine.carrier.tables import CarrierTables, DemandPoint, Item, Load, Rate
from engine.solvers.integer_program import Deadline

EXAMPLE_2_1 = "1a1 1b3 2b3", {"a": "1/5", "b": "0.3"}, {"11": 10, "22": 10, "12": 1, "21": 1}
EXAMPLE_3_1 = "1a3", {"a": "2/3"}, {"11": 10}
LEMMA_4 = "Aa1 Ba1 Ca1", {"a": "1"}, {"AA": 10, "AB": 5, "AC": 5, "BB": 20, "CC": 20}


def shipment(orders, sizes, rates, **limits):
    """`"Aa3"` is 3 of item a for point A, and `"AB"` a stop at B on the way to A."""
    return shipment_of(
        CarrierTables(
            "test",
            tuple(Load(order[0], order[1], int(order[2:])) for order in orders.split()),
            tuple(Item(*entry) for entry in sizes.items()),
            tuple(Rate(*pair, cost) for pair, cost in rates.items()),
            tuple(DemandPoint(*entry) for entry in limits.items()),
        )
    )


def random_shipment(seed, most_units=6):
    rng = random.Random(seed)
    sizes = {item: f"{rng.randint(2, 8)}/{rng.choice([9, 10, 12])}" for item in "ab"}
    units = Counter(rng.choice("ABC") + rng.choice("ab") for _ in range(rng.randint(3, most_units)))
    rates = {a + b: rng.randint(0, 14) for a, b in product("ABC", repeat=2) if rng.random() < 0.7}
    rates |= {point * 2: rng.randint(8, 20) for point in "ABC"}
    limits = {rng.choice("ABC"): rng.randint(1, 2)} if seed % 3 == 0 else {}
    return shipment(" ".join(f"{key}{n}" for key, n in units.items()), sizes, rates, **limits)


def brute_force(given):
    """Every way to part the units into trucks, and to give each a destination."""
    units = [
        (p, i) for p, order in given.orders.items() for i, n in order.items() for _ in range(n)
    ]

    @cache
    def cheapest(left, taken):
        costs = [float("inf")] if left else [0]
        for others in product((True, False), repeat=len(left) - 1) if left else ():
            on, off = [left[0]], []
            for unit, goes in zip(left[1:], others, strict=True):
                (on if goes else off).append(unit)
            points = {point for point, _ in on}
            for d, rates in given.rates.items() if sum(given.sizes[i] for _, i in on) <= 1 else ():
                if points <= rates.keys() and taken.count(d) < given.most_trucks.get(d, 99):
                    rest = cheapest(tuple(off), tuple(sorted((*taken, d))))
                    costs.append(sum(rates[point] for point in {d, *points}) + rest)
        return min(costs)

    return cheapest(tuple(units), ())


def excesses(given, cluster, model="ssm-2"):
    return [max(0, t.fill(given) - 1) for t in load_cluster(given, cluster, model, Deadline(600))]


@pytest.mark.parametrize(
    ("example", "excess"), [(EXAMPLE_2_1, Fraction(1, 10)), (EXAMPLE_3_1, Fraction(1, 3))]
)
def test_two_trucks_do_when_aggregated_and_whole_items_need_three(example, excess):
    given = shipment(*example)
    (cluster,) = clusters_of(book_trucks(given, Deadline(600)).bookings)
    assert (len(cluster), sum(excesses(given, cluster))) == (2, excess)
    for approach in APPROACHES:
        loading = load_trucks(given, approach)
        assert (len(loading.trucks), loading.is_optimal(given)) == (3, True)


@pytest.mark.parametrize("approach", APPROACHES)
def test_lemma_4(approach):
    given = shipment(*LEMMA_4)
    loading = load_trucks(given, approach)
    assert truck_bounds(given) == {"A": 3, "B": 1, "C": 1}
    assert [truck.destination for truck in loading.trucks] == ["A"] * 3
    assert (cost_of(given, loading.trucks), loading.lower_bound) == (40, pytest.approx(40))
    assert cost_of(given, own_trucks(given)) == 50
    assert cost_of(given, load_trucks(shipment(*LEMMA_4, A=2), approach).trucks) == 45


@pytest.mark.slow
@pytest.mark.parametrize(
    ("approach", "second_stage"),
    [("direct", "ssm-2"), ("hierarchical", "ssm-1"), ("hierarchical", "ssm-2")],
)
def test_every_unit_is_delivered_and_a_claim_of_optimality_is_true(approach, second_stage):
    outcomes = Counter()
    for seed in range(60):
        given = random_shipment(seed)
        if (optimum := brute_force(given)) == float("inf"):
            with pytest.raises(InputError, match="limits allow"):
                load_trucks(given, approach, seconds=600)
            continue
        loading = load_trucks(given, approach, seconds=600, second_stage=second_stage)
        delivered = Counter()
        for truck in loading.trucks:
            assert sum(given.sizes[load.item] * load.units for load in truck.loads) <= 1, seed
            delivered += Counter({(load.point, load.item): load.units for load in truck.loads})
        assert delivered == {(p, i): n for p, o in given.orders.items() for i, n in o.items()}, seed
        assert loading.lower_bound <= optimum + 1e-6 <= cost_of(given, loading.trucks) + 1e-6, seed
        assert not loading.is_optimal(given) or cost_of(given, loading.trucks) == optimum, seed
        outcomes[loading.is_optimal(given)] += 1
    assert outcomes[False] == 0 if approach == "direct" else outcomes[True] > 40


@pytest.mark.parametrize("approach", APPROACHES)
@pytest.mark.parametrize(
    ("orders", "rates", "limits"),
    [
        ("Ch1 Cs2 Bs1", {"AA": 50, "AC": 1, "BB": 10, "BC": 30, "CC": 10}, {"A": 1, "C": 0}),
        ("Cb2 As1 Bs1", {"AA": 10, "BB": 10, "CA": 5, "CB": 30, "CC": 20}, {"B": 0}),
        ("As6", {"AA": 10}, {}),
    ],
)
def test_sizes_that_overfill_by_a_hair_still_give_the_optimum(approach, orders, rates, limits):
    given = shipment(orders, {"s": "0.166666667", "h": "0.5", "b": "0.666666667"}, rates, **limits)
    loading, optimum = load_trucks(given, approach, seconds=600), brute_force(given)
    assert (cost_of(given, loading.trucks), loading.lower_bound) == pytest.approx((optimum,) * 2)


def test_the_baseline_hires_no_truck_that_the_limits_forbid():
    given = shipment(*LEMMA_4, B=0)
    assert [truck.destination for truck in own_trucks(given)] == ["A", "A", "C"]


def test_pooling_the_trucks_ends_at_the_optimum_of_naming_them_all():
    crowded = shipment("Aa3 Ba3 Ca3", {"a": "0.2"}, {"DD": 20, "DA": 1, "DB": 1, "DC": 1})
    assert (
        book_trucks(crowded, Deadline(600)).cost == 2 * 20 + 4
    )  # a pool would pay for three stops
    for seed in range(40):
        given = random_shipment(3 * seed + 1, most_units=12)
        loads, bounds = {p: float(e) for p, e in given.truckloads.items()}, truck_bounds(given)
        named = HiringModel(given, loads, bounds, bounds).program.solve(Deadline(600)).bound
        pooled = book_trucks(given, Deadline(600))
        assert (pooled.cost, pooled.bound) == pytest.approx((named, named)), seed


def test_theorem_1_holds_on_random_first_stages():
    overfull = 0
    for seed in range(60):
        given = random_shipment(seed, most_units=10)
        for cluster in clusters_of(book_trucks(given, Deadline(600)).bookings):
            largest = max(given.sizes[item] for p in points_of(cluster) for item in given.orders[p])
            worst = max(excesses(given, cluster))
            assert worst <= largest * (1 - Fraction(1, len(cluster))), seed
            overfull += worst > 0
    assert overfull > 10


def test_theorem_1_fails_for_one_of_several_optima():
    rooms = [
        {"A": 0.8, "X": 0.2},
        {"X": 0.3, "B": 0.3, "Y": 0.4},
        {"Y": 0.6, "Z": 0.4},
        {"Z": 0.5, "C": 0.5},
    ]
    rates = {truck + point: 1 for truck, own in zip("ABYC", rooms, strict=True) for point in own}
    given = shipment("Am2 Xl1 Bs1 Yl2 Zs3 Cl1", {"s": "0.3", "m": "0.4", "l": "0.5"}, rates)
    loads = [
        [("A", "m", 2)],
        [("X", "l", 1), ("B", "s", 1)],
        [("Y", "l", 2)],
        [("Z", "s", 3), ("C", "l", 1)],
    ]
    trucks = [Truck(d, tuple(Load(*x) for x in own)) for d, own in zip("ABYC", loads, strict=True)]
    assert list(faults_of(given, trucks)) == ["A truck to C is overfull."]
    excess = trucks[-1].fill(given) - 1
    assert excess == sum(excesses(given, list(map(Booking, "ABYC", rooms))))
    assert excess > given.sizes["l"] * (1 - Fraction(1, len(trucks)))


def test_the_check_is_exact_where_floats_are_not():
    given = shipment("Aa3 Ab1", {"a": "0.3333333333333333", "b": "0.000000000001"}, {"AA": 1})
    assert given.sizes["a"] == Fraction(1, 3)
    best, one = LoadingIncumbent(given), [Truck("A", (Load("A", "a", 3), Load("A", "b", 1)))]
    best.offer(one)
    assert (list(faults_of(given, one)), best.cost) == (["A truck to A is overfull."], 2)
    for approach in APPROACHES:
        assert len(load_trucks(given, approach).trucks) == 2


@pytest.mark.parametrize("approach", APPROACHES)
def test_stop_still_gives_a_sound_loading(approach):
    given = shipment_of(sample_tables())
    loading = load_trucks(given, approach, should_stop=lambda: True)
    assert (list(faults_of(given, loading.trucks)), loading.is_optimal(given)) == ([], False)


@pytest.mark.parametrize(
    ("orders", "sizes", "rates", "limits", "cause"),
    [
        ("Aa1", {"a": "4/3"}, {"AA": 1}, {}, 'Larger than a truck: "a"'),
        ("Aa1 Az1", {"a": "1"}, {"AA": 1}, {}, 'not among the items: "z"'),
        ("Aa1 Ba1", {"a": "1"}, {"AA": 1}, {}, 'No truck may visit: "B"'),
        ("Aa1", {"a": "1"}, {"AA": 1}, {"A": 0}, 'No truck may visit: "A"'),
        ("Aa1", {"a": "1"}, {"AA": 1, "BA": 1}, {}, 'no truck\'s price, for: "B"'),
        ("Aa1", {"a": "1/0"}, {"AA": 1}, {}, 'The size of "a", "1/0"'),
        ("Aa9999", {"a": "1"}, {"AA": 1}, {}, "9,999 truckloads"),
    ],
)
def test_what_cannot_be_shipped_is_refused_by_name(orders, sizes, rates, limits, cause):
    with pytest.raises(InputError, match=cause):
        shipment(orders, sizes, rates, **limits)
