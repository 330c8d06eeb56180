// A sweep that several rows time, and the reading of a sweep's result.

/** The 50,625 cases of Shurin & Allen's grid. */
export const SHURIN_GRID = "model=shurin-keystone&preset=grid&view=sweep";

/** @typedef {{survivors: string[], in_doubt: string[], kind: string}} Outcome */

/** The outcome of each cell. @type {(sweep: {cells: number[], outcomes: Outcome[]}) => Outcome[]} */
export const cellOutcomes = ({ cells, outcomes }) => cells.map((index) => outcomes[index]);
