import { counted } from '../base/text.js';
import type { Snapshot } from '../keywords/snapshot.js';
import type { SnapshotSource } from '../keywords/take-snapshot.js';
import { NAMES } from '../reading/names.js';

/** What every command says of a relation's state, in a line each. */
export function noticesOf(snapshot: Snapshot, source: SnapshotSource): string[] {
  const { schema, stable, pending, survey, faultyCount: faulty } = snapshot;
  const folder = source.shownFolder;
  const files = pending?.files ?? [];
  const clashes = files.filter((file) => file.clash).length;
  const strays = survey.strays.length;
  const troubles = [
    faulty > 0 && `mistakes in ${counted(faulty, 'record')}`,
    clashes > 0 && `${counted(clashes, 'record')} changed both in ${NAMES.stable} and in ${NAMES.changes}/`,
    strays > 0 && `${counted(strays, 'stray file')} (${survey.strays[0]}${strays > 1 ? ', …' : ''})`,
  ].filter(Boolean);
  const guessed = stable.keys.meta.guessed ? NAMES.stable : files.find((file) => file.guessed)?.name;
  return [
    ...(schema.definition.slips ?? []).map(({ line, message }) => `${source.shown(NAMES.schema)}:${line}: ${message}.`),
    ...(troubles.length > 0 ? [`${folder} has ${troubles.join(', and ')}; "qdb check ${folder}" lists them.`] : []),
    ...(guessed
      ? [`${source.shown(guessed)} is not UTF-8, so it is read as Windows-1252. Saving it as UTF-8 ends the guess.`]
      : []),
  ];
}
