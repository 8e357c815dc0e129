import numpy as np

from pathproof import Network
from pathproof.posing.policy import policy_of
from pathproof.questions.route.annealing import Annealing
from pathproof.questions.route.posed import pose
from pathproof.questions.route.question import RouteQuestion


def test_annealing_finds_a_tour_with_a_high_prize_in_a_dense_network():
    # On a circle, only going round in order visits every node within the limit.
    one, other = np.triu_indices(20, 1)
    chords = 2 * np.sin(np.pi * (other - one) / 20)
    circle = Network(range(20), one, other, link_attributes={"km": chords})
    asked = {"source": 0, "target": 19, "maximize": "sum(node.degree)", "subject_to": "sum(km) <= 6"}
    asked = RouteQuestion.of(asked)
    question = pose(policy_of(circle, asked.policy, []), asked)
    annealing = Annealing(question, question.goal.mapped(np.negative), question.rows, question.usable, 1)
    ways = annealing.run(np.array([36], np.int32), 200_000, 1, np.zeros(1, np.bool_))
    assert question.trip(ways).nodes.tolist() == list(range(20))
