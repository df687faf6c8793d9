"""The model families that the commands know, and the parameters that each one takes."""

from typing import NamedTuple


class Family(NamedTuple):
    """``builder`` names a class of the package, or one of its constructors."""

    builder: str
    required: str
    optional: str = ""

    @property
    def parameters(self) -> list[str]:
        return f"{self.required} {self.optional}".split()


FAMILIES = {
    "er": Family("ErdosRenyi", "n mean_degree", "directed"),
    "sbm": Family("SBM", "affinity", "n proportions sizes directed names"),
    "planted": Family("SBM.planted", "n blocks mean_degree homophily", "directed"),
    "fitted": Family("SBM.fit", "graph", "labels unlabelled"),
    "connectedness": Family(
        "SBM.from_connectedness", "table population", "mean_degree drop_missing decimal encoding"
    ),
    "ensemble": Family("Ensemble", "probabilities", "directed"),
    "chung-lu": Family("ChungLu", "degrees"),
    "degree-block": Family("DegreeBlockModel.fit", "graph", "labels unlabelled"),
    "degree-sequence": Family("DegreeBlockModel", "degrees"),
    "regular": Family("RandomRegular", "n degree"),
    "rdpg": Family("RDPG", "n positions beta", "tol"),
    "moments": Family("RDPG.from_moments", "n mean second_moment beta"),
    "dirichlet": Family("DirichletRDPG", "n alpha", "mean_degree beta tol"),
    "exponential": Family("ExponentialRDPG", "n beta space", "tol"),
    "gaussian": Family("GaussianRGG", "n scale", "mean_degree beta mean cov tol"),
    "max": Family("MaxGraphon", "n beta", "tol"),
    "scale-free": Family("ScaleFreeGraphon", "n alpha beta", "mean_degree h tol"),
    "multiplicative": Family("MultiplicativeGraphon", "n weight", "tol"),
    "graphon": Family("Graphon", "n kernel", "directed bound tol"),
    "kernel": Family("KernelModel", "n kernel space", "directed bound tol"),
}

SWITCHES = ("directed", "drop_missing")

# A model's own tol can be set in a TOML file only: the flag --tol is the prediction's.
FLAGS = sorted({name for family in FAMILIES.values() for name in family.parameters} - {"tol"})


def find_family(name: str) -> str | None:
    """A family's short name, from that or its class's, however it is capitalised or hyphenated."""

    def plain(text: str) -> str:
        return "".join(filter(str.isalnum, text)).lower()

    known = {plain(family.builder): key for key, family in FAMILIES.items()}
    return (known | {plain(key): key for key in FAMILIES}).get(plain(name))


def flag(name: str) -> str:
    """The flag for a parameter."""
    return "--" + name.replace("_", "-")
