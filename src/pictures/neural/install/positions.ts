import { cubic } from '../cubic.js';

/**
 * Resizes a square grid of position embeddings, `width` numbers each, as transformers does: PyTorch's bicubic
 * interpolation between cell centres, with the edge repeated and no smoothing.
 */
export function resizePositions(grid: Float32Array, width: number, side: number): Float32Array {
  const oldSide = Math.sqrt(grid.length / width);
  const taps = Array.from({ length: side }, (_, at) => {
    const centre = ((at + 0.5) * oldSide) / side - 0.5;
    return [-1, 0, 1, 2].map((step) => {
      const cell = Math.floor(centre) + step;
      return { cell: Math.min(oldSide - 1, Math.max(0, cell)), weight: cubic(cell - centre, -0.75) };
    });
  });
  const resized = new Float32Array(side * side * width);
  for (let cell = 0; cell < side * side; cell++) {
    for (const row of taps[Math.floor(cell / side)]!) {
      for (const column of taps[cell % side]!) {
        const from = (row.cell * oldSide + column.cell) * width;
        for (let at = 0; at < width; at++) resized[cell * width + at]! += row.weight * column.weight * grid[from + at]!;
      }
    }
  }
  return resized;
}
