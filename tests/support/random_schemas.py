"""Seeded conceptual schemas with all that makes the paper's rule awkward, as native documents."""

import json
import random


def random_schema(seed, size=5):
    """It has tied weights, parallel edges, rings, facts of any arity, and facts that play roles."""
    chance = random.Random(seed)

    def weight():
        return chance.randint(1, 3)

    entities = [f"E{i}" for i in range(chance.randint(2, size))]
    values = [f"V{i}" for i in range(chance.randint(0, 2))]
    types = [{"name": name, "kind": "entity", "weight": weight()} for name in entities]
    types += [{"name": name, "kind": "value", "weight": weight()} for name in values]
    players = entities * 2 + values
    for i in range(chance.randint(1, size + 2)):
        arity = chance.choice([1, 2, 2, 2, 2, 3])
        roles = [{"name": f"r{i}{'abc'[at]}", "player": chance.choice(players)} for at in range(arity)]
        for role in roles:
            role |= {mark: True for mark in ("mandatory", "unique") if chance.random() < 0.3}
        types.append({"name": f"f{i}", "kind": "fact", "weight": weight(), "roles": roles})
        if chance.random() < 0.3:
            types[-1]["objectified"] = True
            players.append(f"f{i}")

    def pairs():
        return sorted({tuple(sorted(chance.sample(entities, 2))) for _ in range(chance.randint(0, 2))})

    return {
        "format": 1,
        "name": f"random-{seed}",
        "types": types,
        "subtypes": [{"sub": sub, "super": above} for above, sub in pairs()],
        "polymorphic": [{"type": whole, "includes": part} for whole, part in pairs()],
    }


def schema_of(pairs):
    """Entity types of equal weight, with a binary fact between each pair."""
    names = sorted({name for pair in pairs for name in pair})
    facts = [
        {"name": f"f{at}", "kind": "fact", "roles": [{"name": "a", "player": a}, {"name": "b", "player": b}]}
        for at, (a, b) in enumerate(pairs)
    ]
    types = [*({"name": name, "kind": "entity"} for name in names), *facts]
    return {"format": 1, "types": [each | {"weight": 1} for each in types]}


def stored(client, document, folder, name):
    """Loads a native document under `name`, and gives that name."""
    path = folder / "schema.json"
    path.write_text(json.dumps(document), encoding="utf-8")
    return client.load(path, name=name).name
