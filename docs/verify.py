#!/usr/bin/env python3
"""A second checker of certificates, written from certificates.md: verify.py MODEL.tra CERTIFICATE

MODEL.tra and the files beside it come from `sgnb export`. The property may use labels, and no other conditions.
"""
import json
import operator
import re
import sys
from collections import defaultdict
from fractions import Fraction
from math import inf
from pathlib import Path

MARGIN = 1 + Fraction(1, 2**49)
RELATIONS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
CONDITION = r'!?"\w+"'
PROPERTY = re.compile(
    rf'(?:<<(?P<coalition>[\w,]+)>>)?(?:P|(?P<reward>R)(?:\{{"(?P<structure>\w+)"\}})?)(?P<aim>min|max)?'
    rf'(?:=\?|(?P<relation>[<>]=?)(?P<threshold>\d+(?:[./]\d+)?))'
    rf'\[(?:C|(?P<left>{CONDITION})?(?P<path>Fc|F|G|U)(?P<right>{CONDITION}))\]')


def require(condition, problem):
    if not condition:
        sys.exit(f"not proved: {problem}")


def rows(path):
    return [line.split() for line in path.read_text(encoding="utf-8").splitlines() if not line.startswith("#")]


def remarks(path):
    return "".join(re.findall(r"^#.*\n", path.read_text(encoding="utf-8"), re.MULTILINE)) if path.exists() else ""


def stored(text):
    return Fraction(float(text))


def bound(text):
    if text in ("0", "1", "inf"):
        return inf if text == "inf" else Fraction(text)
    parts = re.fullmatch(r"0x([0-9a-fA-F]+)(?:\.([0-9a-fA-F]*))?p([-+]?[0-9]{1,5})", text)
    require(parts, f"{text!r} is not a bound")
    whole, after, exponent = parts.groups("")
    return int(whole + after, 16) * Fraction(2) ** (int(exponent) - 4 * len(after))


class Model:
    def __init__(self, path):
        header, *transitions = rows(path)
        self.remarks = remarks(path)
        names = re.search(r"^# Transitions \(SMG\) players: (.*)", self.remarks, re.MULTILINE)
        self.path, self.is_chain, self.players = path, len(header) == 2, names[1].split() if names else []
        self.states = range(int(header[0].split(":")[0]))
        self.owner, self.choices = {}, [defaultdict(list) for _ in self.states]
        for row in transitions:
            source, choice, target, probability = self.with_choice(row)[:4]
            state, _, player = source.partition(":")
            self.owner[int(state)] = int(player or 0)
            self.choices[int(state)][int(choice)].append((stored(probability), int(target)))
        names, *members = rows(path.with_suffix(".lab"))
        self.labels = {name: {int(row[0][:-1]) for row in members if number in row[1:]}
                       for number, name in (entry.split("=") for entry in names)}

    def with_choice(self, row):
        return [row[0], "0", *row[1:]] if self.is_chain else row

    def where(self, condition):
        require(condition.lstrip("!") in self.labels, f"the model has no label {condition}")
        return {s for s in self.states if (s in self.labels[condition.lstrip("!")]) != condition.startswith("!")}

    def rewards(self, name):
        """Returns what each choice earns, with its state's reward."""
        require("was left out" not in self.remarks, "the export lacks a reward structure")
        stem = self.path.stem + (".sgnb" if '".sgnb"' in self.remarks else "")
        marks = {"": "the only structure"} | {n: f"structure {n}" for n in range(1, 100)}
        files = [f for n, mark in marks.items() if remarks(f := self.path.with_name(f"{stem}{n}.srew")).startswith(f"# Saved by sgnb as {mark}.")]
        files = [f for f in files if not name or f'# Reward structure "{name}"\n' in remarks(f)]
        if not files and name == "steps":
            return lambda s, c: 1
        require(files, "the model has no such rewards")
        of_state = {int(s): stored(r) for s, r in rows(files[0])[1:]}
        of_choice = {(int(s), int(c)): stored(r) for s, c, _, r in map(self.with_choice, rows(files[0].with_suffix(".trew"))[1:])}
        return lambda s, c: of_state.get(s, 0) + of_choice.get((s, c), 0)


def pose(model, q):
    """Returns the kind of value, the payoffs where play ends, the states of Max, and the rewards."""
    require((q["path"] == "U") == bool(q["left"]) and q["path"] in (("F", "Fc", None) if q["reward"] else ("F", "G", "U")), "a bad path formula")
    right = model.where(q["right"]) if q["right"] else set()
    if q["reward"]:
        kind, payoff = "to goal" if q["path"] == "F" else "total", dict.fromkeys(right, 0)
    elif q["path"] == "G":
        kind, payoff = "safety", dict.fromkeys(set(model.states) - right, 0)
    else:
        allowed = model.where(q["left"]) if q["left"] else set(model.states)
        kind, payoff = "reach", dict.fromkeys(set(model.states) - allowed, 0) | dict.fromkeys(right, 1)
    named = q["coalition"].split(",") if q["coalition"] else []
    require(set(named) <= set(model.players), "an unknown player")
    require(q["aim"] or q["relation"] or all(len(c) == 1 for c in model.choices), "neither min nor max")
    # A coalition tries to meet a threshold. Without one, the threshold must hold whatever the players do.
    wants_much = q["aim"] == "max" if q["aim"] else (q["relation"] in (">", ">=")) == bool(named)
    maximizes = {s for s in model.states if (not named or model.players[model.owner[s]] in named) == wants_much}
    return kind, payoff, maximizes, model.rewards(q["structure"]) if q["reward"] else lambda s, c: 0


def change(x, s, branches, reward):
    rise = sum(p * (max(x[t] - x[s], 0) + reward) for p, t in branches)
    return rise, sum(p * max(x[s] - x[t], 0) for p, t in branches)


def check(model, kind, payoff, maximizes, reward, lower, upper, pick, rank, level):
    top = 1 if kind in ("reach", "safety") else inf
    for s in model.states:
        require(lower[s] <= top and upper[s] <= top and pick[s] < len(model.choices[s]), f"state {s}: out of range")
        if s in payoff:
            require(lower[s] <= payoff[s] <= upper[s], f"state {s}: play ends at {payoff[s]}")
            continue
        for c, branches in model.choices[s].items():
            at, after, r = f"state {s}, choice {c}:", [t for _, t in branches], reward(s, c)
            descends = any(rank[t] < rank[s] for t in after)
            if lower[s] > 0 and (c == pick[s] or s not in maximizes):
                if lower[s] < inf and all(lower[t] < inf for t in after):
                    rise, fall = change(lower, s, branches, r)
                    require(rise >= fall * MARGIN, f"{at} the lower bound falls")
                    require(kind in ("safety", "to goal") or r > 0 or descends, f"{at} no lower rank")
                elif lower[s] == inf and not any(lower[t] == inf and level[t] < level[s] for t in after):
                    require(all(lower[t] == inf and level[t] <= level[s] for t in after), f"{at} play leaves the level")
                    require(kind == "to goal" or r > 0 or descends, f"{at} no lower rank")
            if upper[s] < top and (c == pick[s] or s in maximizes):
                require(all(upper[t] < inf for t in after), f"{at} a successor is infinite")
                rise, fall = change(upper, s, branches, r)
                require(fall >= rise * MARGIN, f"{at} the upper bound rises")
                require(kind in ("reach", "total") or descends, f"{at} no lower rank")


def fields(pairs):
    require(sorted(key for key, _ in pairs) == ["format", "property", "states", "version"], "not the four fields of a certificate for a property")
    return dict(pairs)


def main(model_path, certificate_path):
    model = Model(Path(model_path))
    file = json.loads(Path(certificate_path).read_text(encoding="utf-8-sig"), object_pairs_hook=fields)
    require((file["format"], repr(file["version"])) == ("sgnb-certificate", "1"), "not a certificate of version 1")
    # Spaces mean nothing, unless they split a name or a number.
    question = PROPERTY.fullmatch(re.sub(r'("[^"]*"|[\w.] +(?=[\w.]))| ', lambda m: m[1] or "", file["property"]))
    require(question, "this checker does not know the form of the question")
    require(len(file["states"]) == len(model.states), "another number of states")
    lower, upper, *counts = zip(*file["states"], strict=True)
    require(all(type(n) is int and 0 <= n < 2**32 for column in counts for n in column), "a choice, rank or level is not a whole number")
    lower, upper = list(map(bound, lower)), list(map(bound, upper))
    check(model, *pose(model, question), lower, upper, *counts)
    initial = sorted(model.labels['"init"'])
    claim = ", ".join(f"{lower[s]} <= value <= {upper[s]} in state {s}" for s in initial)
    if question["relation"]:
        holds = [[RELATIONS[question["relation"]](x[s], Fraction(question["threshold"])) for x in (lower, upper)] for s in initial]
        require(all(map(all, holds)) or not all(map(any, holds)), "the bounds do not settle the threshold")
        claim = f"{str(all(map(all, holds))).lower()}, as {claim}"
    print(f"proved: {file['property']}: {claim}")


if __name__ == "__main__":
    sys.set_int_max_str_digits(0)
    main(*sys.argv[1:])
