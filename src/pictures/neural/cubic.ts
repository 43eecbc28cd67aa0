/** Keys's cubic convolution kernel. Pillow resizes pictures with an `a` of -0.5, and PyTorch its tensors with -0.75. */
export function cubic(offset: number, a: number): number {
  const x = Math.abs(offset);
  if (x < 1) return ((a + 2) * x - (a + 3)) * x * x + 1;
  return x < 2 ? a * (((x - 5) * x + 8) * x - 4) : 0;
}
