/** The pixels of each piece of ones that touch by a side or a corner. A piece's first pixel is its topmost. */
export function piecesOf(marks: Uint8Array, width: number): number[][] {
  const unseen = marks.slice();
  const pieces: number[][] = [];
  for (let first = unseen.indexOf(1); first >= 0; first = unseen.indexOf(1, first)) {
    const piece = [first];
    unseen[first] = 0;
    for (const pixel of piece) {
      const x = pixel % width;
      for (let row = pixel - width; row <= pixel + width; row += width) {
        for (let next = x > 0 ? row - 1 : row; next <= (x < width - 1 ? row + 1 : row); next++) {
          if (next < 0 || unseen[next] !== 1) continue;
          unseen[next] = 0;
          piece.push(next);
        }
      }
    }
    pieces.push(piece);
  }
  return pieces;
}

/** The first and last columns and rows that have a level above the threshold. */
export function boundsAbove(levels: Uint8Array, width: number, threshold: number) {
  let [left, top, right, bottom] = [width, -1, -1, -1];
  for (let pixel = 0, y = 0; pixel < levels.length; y++) {
    for (let x = 0; x < width; x++, pixel++) {
      if (levels[pixel]! <= threshold) continue;
      if (top < 0) top = y;
      if (x < left) left = x;
      if (x > right) right = x;
      bottom = y;
    }
  }
  return { left, top, right, bottom };
}
