/** The symmetries of a square. Bit 0 mirrors left and right, bit 1 top and bottom; bit 2 then swaps the axes. */
export const TURNS = 8;

export const swapsAxes = (turn: number) => (turn & 4) !== 0;

/** The cell of a square grid that a turn brings to `x`, `y`. */
function cellBefore(turn: number, x: number, y: number, side: number): number {
  const column = swapsAxes(turn) ? y : x;
  const row = swapsAxes(turn) ? x : y;
  return (turn & 2 ? side - 1 - row : row) * side + (turn & 1 ? side - 1 - column : column);
}

/** The turn that does `first` and then undoes `second`. */
export function turnBetween(first: number, second: number): number {
  // With the axes swapped in between, the second's mirrors act on each other's axis.
  const mirrors = swapsAxes(first ^ second) ? ((second & 1) << 1) | ((second & 2) >> 1) : second & 3;
  return ((first ^ second) & 4) | ((first & 3) ^ mirrors);
}

const orders = new Map<number, Uint16Array>();

/** For each cell of a turned grid, row by row, the cell that it came from. */
export function turnedOrder(turn: number, side: number): Uint16Array {
  let order = orders.get(side * TURNS + turn);
  if (order === undefined) {
    order = new Uint16Array(side * side).map((_, cell) => cellBefore(turn, cell % side, Math.floor(cell / side), side));
    orders.set(side * TURNS + turn, order);
  }
  return order;
}
