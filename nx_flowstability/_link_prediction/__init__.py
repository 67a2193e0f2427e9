"""Link prediction for a network in which it is known how much weight each node has lost.

A node's *error* is the weight of its outgoing links that were *lost*, that is, that exist but
were not *observed*. The errors say who lost links, and the observed links suggest where they went.
``prediction.predict_links`` runs these steps:

1. ``lost_counts`` estimates how many links each error stands for. Where weights count messages
   that were lost one by one, the Good–Turing estimator gives the share that went to new targets.
2. ``walk_scores`` scores targets by a mixture of nine predictors: in-degree, and eight local
   random walks of one to three steps, among them the resource allocation index.
3. ``observed_graph`` shares each node's lost links among its best targets, its *candidates*, in
   proportion to their scores. It also holds out observed links, as training data for step 4.
4. ``probabilities`` fits the mixture weights to the held-out links by expectation–maximisation
   (EM), and calibrates the result by logistic regression (Platt scaling).

In a bipartite network, ``two_mode`` first finds the sides that every link has to cross.

The prediction has three uses. ``missing_links`` lists it or scores given pairs by it,
``confidence`` draws networks from it, and a scan with ``landing="learned"`` imputes the lost links
from it. Temporal networks do not use it: ``event_imputation`` fills in their lost events by
hot-deck imputation.

Each module cites the published methods that it uses. Their combination is ours, and so is the use
of the errors. "The paper" is N. Pedreschi, R. Lambiotte and A. Bovet, "Community detection on
directed networks with missing edges", arXiv:2410.19651, 2024. It predicts no links: a walker that
takes a lost link teleports to a node chosen by in-strength.
"""
