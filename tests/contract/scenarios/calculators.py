"""The commands that apply the papers' methods to a file."""

from tests.contract.session import only

# Random methods may draw other numbers on another machine, so they are held to their sampling error.
_SIMULATED = 0.05
_SAMPLED = 0.15
_SOIL = "--soil fill=9:1.5 --soil base=33:2"


def calibrate_the_notes_records(s):
    s.run("calibrate --format json")
    s.run("calibrate --model lognormal --method grid --format json")
    s.run("calibrate --model nilim --method mle --format json")
    s.run("calibrate --method mle")


def calibrate_by_sampling(s):
    for method in ("mh", "nuts"):
        pick = only("n", "damaged", "beta0", "beta1", "auc", "r_hat")
        s.run(f"calibrate --method {method} --format json", pick=pick, within=_SAMPLED)


def calibrate_own_records(s):
    s.run("calibrate outcomes.csv --method mle --format json")
    s.run("calibrate outcomes.csv --add --method mle --format json")
    s.run("calibrate nonsense.txt")


def survey(s):
    test = "--total-km 20 --prior-km 1 --prior-count 0.5 --rate0 0.5 --rate1 1.5 --alpha 0.05 --beta 0.1"
    for name in ("heavy.csv", "clean.csv", "short.csv"):
        s.run(f"survey {name} {test} --format json")
    s.run("survey heavy.csv --total-km 20 --format json")
    s.run("survey heavy.csv --total-km 20")
    s.run("survey nonsense.txt --total-km 20")


def states(s):
    s.run("states damage.csv --format json", within=0.001)
    s.run("states damage.csv")
    s.run("states nonsense.txt")


def quay_of_the_example(s):
    s.run("quay --psi 80 --format json", within=_SIMULATED)
    s.run("quay --psi 80 --ship-m 150 --unevenness-m 0.3 --correlation-m 60 --format json", within=_SIMULATED)
    s.run("quay --psi 80")
    s.run("quay --psi -1")


def quay_as_measured(s):
    s.run("quay --measured caissons.csv --format json")
    s.run("quay --measured caissons.csv --ship-m 150 --unevenness-m 0.15 --format json")


def surrogate_and_its_quay(s):
    s.run("surrogate build runs --output model.npz --format json")
    s.run("surrogate predict model.npz --format json")
    s.run(f"surrogate predict model.npz --node toe {_SOIL} --format csv")
    s.run(f"surrogate predict model.npz --node top --minus toe {_SOIL} --format json")
    s.run("surrogate predict model.npz --borings borings.csv --layer fill=10:2 --format json")
    s.run("surrogate predict model.npz --soil fill=30:1 --format json", pick=only("warnings"))
    s.run("surrogate predict model.npz")
    s.run("surrogate predict nonsense.txt")
    s.run(f"quay --psi 80 --model model.npz {_SOIL} --format json", within=_SIMULATED)
    s.run(
        "quay --psi 80 --model model.npz --borings borings.csv --layer fill=10:2 --format json",
        within=_SIMULATED,
    )


def loss(s):
    s.run("loss berths.csv --format csv")
    s.run("loss berths.csv --flows flows.csv --distances distances.csv --format json", within=_SIMULATED)
    s.run("loss berths.csv")
    s.run("loss nonsense.txt")


def plan(s):
    def what_the_fit_determines(document):
        # Many perceptions choose the same designs, so their parameters, and the order of ties, are chance.
        scores = [model["aic"] for model in document["models"]]
        assert scores == sorted(scores)
        return document | {
            "berths": [only("berth", "cheapest_kh")(berth) for berth in document["berths"][:3]],
            "perception": dict.fromkeys(document["perception"], "<number>"),
            "models": [document["models"][0] | {"perception": {}}, document["models"][-1]],
        }

    s.run("plan plans.csv --years 30 --rate 0.02 --perception none --format json")
    s.run("plan plans.csv --perception paper --format json")
    s.run("plan --perception fitted --format json", pick=what_the_fit_determines)
    s.run("plan plans.csv")
    s.run("plan nonsense.txt")
