import { QdbError } from '../../base/errors.js';

/** The one answer to whatever keeps a view from being made. The reason could name what is private. */
export function unavailable({ shownFolder }: { readonly shownFolder: string }): QdbError {
  return new QdbError('io', `${shownFolder} cannot be shown to the public now. "qdb check" tells its owner why.`);
}
