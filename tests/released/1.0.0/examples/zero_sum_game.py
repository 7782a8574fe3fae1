"""Rock, paper, scissors with unequal stakes, against the closed form.

The unknowns are both players' strategies and two free multipliers, which equal the value of
the game. M is skew-symmetric, so it is monotone.
"""

import numpy as np

import monolcp

rock_wins, paper_wins, scissors_wins = 1.0, 2.0, 5.0
# What the column player pays the row player, who also gets a fee for playing.
fee = 0.25
A = fee + np.array(
    [[0, -paper_wins, rock_wins], [paper_wins, 0, -scissors_wins], [-rock_wins, scissors_wins, 0]]
)

rows, columns, row_value, column_value = slice(0, 3), slice(3, 6), 6, 7
half = np.zeros((8, 8))
half[rows, columns] = -A  # No row earns more than the value,
half[rows, row_value] = 1
half[columns, column_value] = -1  # and no column pays less.
q = np.r_[np.zeros(6), 1, -1]  # Each strategy adds up to 1.
result = monolcp.solve(half - half.T, q, lower=np.r_[np.zeros(6), -np.inf, -np.inf])
assert result.status == "solved", result.message
print("strategy:", result.x[rows], "value:", result.x[row_value])

# Each move is played in proportion to the stake between the other two.
stakes = np.array([scissors_wins, rock_wins, paper_wins])
strategy = stakes / stakes.sum()
np.testing.assert_allclose(result.x, np.r_[strategy, strategy, fee, fee], rtol=1e-9)
