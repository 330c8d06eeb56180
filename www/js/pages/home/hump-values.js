// The front page's hump, stored so that it shows at once. A test recomputes it, and with UPDATE=1 rewrites the points:
// npx playwright test home -g "stored hump"

export const HUMP = {
  /** Small enough that a phone shows single crowns. */
  forest: "model=forest&side=32",
  years: 600,
  runs: 30,
  /** The years between storms, and the mean number of species left. */
  points: [
    [1, 1.1],
    [2, 2.3],
    [3, 2.93],
    [5, 4.03],
    [7, 5.6],
    [10, 7.07],
    [14, 6.8],
    [20, 5],
    [30, 3.23],
    [45, 1.8],
    [70, 1.1],
    [120, 1],
    [300, 1],
  ],
};
