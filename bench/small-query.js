// One small query on Tate as a whole process, against Node doing nothing and against GNU recsel on the same records.
import { deepEqual } from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { program, race, reportRatio, scratch, timed } from './support/measure.js';
import { tateRecords, tateRelation } from './support/tate.js';

const tate = tateRelation();
const rec = join(scratch(), 'tate.rec');
const fields = (record) => record.map(([name, value]) => `${name}: ${value.replace(/\\$/, '\\ ')}\n`).join('');
writeFileSync(rec, tateRecords().map(fields).join('\n'));

const ours = () => timed(program('qdb', 'search', tate, 'lighthouse and (eddystone or longships)'));
const recsel = () => timed(['recsel', '-i', '-q', 'longships', rec]);
const word = () => timed(program('qdb', 'search', tate, 'longships'));
const accessions = (side) => side().output.match(/^Accession: .*/gm);
deepEqual(accessions(word), accessions(recsel));

const ms = race(41, { ours, word, node: () => timed([process.execPath, '-e', '0']) });
reportRatio('A query of one word / node -e 0', ms.word, ms.node, 2.3);
reportRatio('A query with operators and brackets / node -e 0', ms.ours, ms.node, 2.3);
const peer = race(5, { word, recsel });
reportRatio('A query of one word / recsel', peer.word, peer.recsel, 0.15);
