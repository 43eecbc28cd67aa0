/** A word as it can be pasted into a shell. */
export function shellWord(word: string): string {
  if (/^[\w./=:,@+-]+$/.test(word)) return word;
  // The Windows prompt knows only double quotes.
  return process.platform === 'win32' && !word.includes('"') ? `"${word}"` : `'${word.replaceAll("'", "'\\''")}'`;
}
