"""How many stirred tanks in series, and which catalyst, earn most from A -> B -> C. It is not convex.

Run it with Pyomo to write reactors.nl, .col and .row. The figures are made up.
"""
import pyomo.environ as pyo

# The two rate constants at 350 K in 1/h, and the cost per m3 and hour.
CATALYSTS = {"nickel": (1.2, 0.30, 0.6), "copper": (0.7, 0.08, 1.0), "palladium": (4.0, 0.55, 9.0)}
FLOW = 2  # m3/h

model = pyo.ConcreteModel()
model.catalyst = pyo.Var(list(CATALYSTS), within=pyo.Binary)
model.tanks = pyo.Var(within=pyo.Integers, bounds=(1, 6))
model.volume = pyo.Var(bounds=(0.1, 4), initialize=1)  # of each tank, in m3
model.temperature = pyo.Var(bounds=(320, 380), initialize=350)
model.left = pyo.Var(bounds=(0, 0.1))  # the share of A that does not react
model.made = pyo.Var(bounds=(0, 1))  # the share that leaves as B

first, second, price = (sum(figures[k] * model.catalyst[name] for name, figures in CATALYSTS.items()) for k in range(3))
forming = first * pyo.exp(6000 * (1 / 350 - 1 / model.temperature)) * model.volume / FLOW
decaying = second * pyo.exp(8000 * (1 / 350 - 1 / model.temperature)) * model.volume / FLOW
model.one_catalyst = pyo.Constraint(expr=sum(model.catalyst[name] for name in CATALYSTS) == 1)
model.balance_a = pyo.Constraint(expr=model.left == (1 + forming) ** -model.tanks)
model.balance_b = pyo.Constraint(
    expr=model.made == forming / (forming - decaying) * ((1 + decaying) ** -model.tanks - model.left))
model.profit = pyo.Objective(sense=pyo.maximize,
                             expr=200 * model.made - model.tanks * (2 + 3 * model.volume ** 0.6 + price * model.volume))

if __name__ == "__main__":
    model.write("reactors.nl", io_options={"symbolic_solver_labels": True})
