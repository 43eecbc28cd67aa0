export const MIB = 1024 * 1024;

/** Past one of these comes a quick refusal that names it. */
export const LIMITS = {
  valueBytes: 16 * MIB,
  valuesInRecord: 1_000_000,
  /** Above the 16,384 columns of a spreadsheet. */
  attributes: 20_000,
  picturePixels: 1_000_000_000,
  uploadBytes: 200 * MIB,
  /** One value of 32 bits is kept free to mean "no number". */
  recordNumber: 2 ** 32 - 2,
} as const;

export function overUploadLimit(name: string): string {
  return `${name} is over the limit of ${LIMITS.uploadBytes / MIB} MiB. Use a smaller copy.`;
}
