// The front page's hump, stored so that it shows at once. A test recomputes it, and with UPDATE=1 rewrites the points:
// npx playwright test home -g "stored hump"

export const HUMP = {
  forest: "model=gap-succession",
  years: 2000,
  runs: 10,
  /** The percentage of the forest that is destroyed each year, and the mean number of species left. */
  points: [
    [0.03, 1],
    [0.05, 1],
    [0.1, 1],
    [0.2, 2],
    [0.3, 2.6],
    [0.5, 3],
    [1, 4.9],
    [1.5, 5.8],
    [2, 6],
    [3, 5.2],
    [5, 4],
    [10, 3],
    [20, 1],
    [30, 1],
  ],
};
