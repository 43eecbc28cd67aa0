export const MIB = 1024 * 1024;

/** Past one of these comes a quick refusal that names it, unless its own comment says otherwise. */
export const LIMITS = {
  valueBytes: 16 * MIB,
  valuesInRecord: 1_000_000,
  /** Above the 16,384 columns of a spreadsheet. */
  attributes: 20_000,
  /** Below the 2 ** 24 entries that V8 allows a `Map`, of which some commands fill one for each record. */
  records: 16_000_000,
  /** Each call looks at them all. A write that finds so many merges them into `Stable`. */
  pendingFiles: 10_000,
  /** In the history. A write past it is made and recorded, with a warning. */
  operations: 1_000_000,
  picturePixels: 1_000_000_000,
  uploadBytes: 200 * MIB,
  /** One value of 32 bits is kept free to mean "no number". */
  recordNumber: 2 ** 32 - 2,
} as const;

export function overUploadLimit(name: string): string {
  return `${name} is over the limit of ${LIMITS.uploadBytes / MIB} MiB. Use a smaller copy.`;
}
