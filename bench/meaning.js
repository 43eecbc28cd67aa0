// The feature meaning against SigLIP 2 in PyTorch: agreement, rate, quality, and the cost of a query. Linux only.
import { spawn } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import Papa from 'papaparse';
import { Relation } from '../dist/index.js';
import { cosine, inPyTorch, install, report, reportAgreement } from './support/learned.js';
import { data, median, program, race, reportMemory, reportRatio, timed } from './support/measure.js';
import { averagePrecision, pictureRelation } from './support/pictures.js';

const TAGS = 32;
/** PyTorch gets only so many pictures, to keep the run short. */
const IN_PYTORCH = 48;
const SENTENCES = ['A woman reading by a window', 'ein Hafen mit Segelbooten', '窓辺で本を読む女性', 'dogs'];

const rows = Papa.parse(readFileSync(join(data, 'met/catalog.csv'), 'utf8').trim(), { header: true }).data;
const paths = rows.map(({ file }) => join(data, 'met', file));
const tagsOf = rows.map(({ Tags }) => Tags.split('|').filter(Boolean));

const reference = inPyTorch({ feature: 'meaning', paths: paths.slice(0, IN_PYTORCH), sentences: SENTENCES });
install('meaning');

// Our time is that of the whole process. PyTorch's leaves out starting, loading and a first picture.
const folder = pictureRelation(paths, 'meaning');
const ours = timed(program('qindex', folder)).ms / paths.length;
const theirs = (1000 * reference.seconds) / IN_PYTORCH;
reportRatio('Time a picture / PyTorch', ours, theirs, 0.67);
console.log(`Pictures a second: ${(1000 / ours).toFixed(1)} against ${(1000 / theirs).toFixed(1)}`);

const search = (sentence) => program('qdb', 'search', folder, `shows:"${sentence}"`, '--format', 'numbers');
const times = race(5, {
  first: (round) => timed(search(`a harbour with ${round} boats`)),
  again: (round) => timed(search(`a harbour with ${round} boats`)),
  bare: () => timed([process.execPath, '-e', '0']),
});
reportRatio('A new sentence / node -e 0', times.first, times.bare);
reportRatio('A sentence asked before / node -e 0', times.again, times.bare);
const peaks = [];
for (const round of [1, 2, 3]) peaks.push(await peakWithChildren(search(`${round} cows`)));
reportMemory("A new sentence, with the model's process", median(peaks));

const relation = await Relation.open(folder);
await reportAgreement(relation, 'meaning', reference.embeddings, 0.99);
let worst = 0;
for (const [at, sentence] of SENTENCES.entries()) {
  for (const { id, distance } of await relation.search(`shows:"${sentence}"`, { limit: Infinity })) {
    if (id > IN_PYTORCH) continue;
    worst = Math.max(
      worst,
      Math.abs(distance - (1 - 4 * cosine(reference.sentences[at], reference.embeddings[id - 1]))),
    );
  }
}
report("Greatest difference of a distance of shows: from PyTorch's", worst, 3);

const counts = new Map();
for (const tag of tagsOf.flat()) counts.set(tag, (counts.get(tag) ?? 0) + 1);
let sum = 0;
for (const [tag] of [...counts].sort(([, one], [, other]) => other - one).slice(0, TAGS)) {
  const ranking = (await relation.keys(`shows:"${tag}"`, { limit: Infinity })).toArray();
  sum += averagePrecision(ranking, undefined, (id) => tagsOf[id - 1].includes(tag));
}
report(`mAP of shows:"TAG", for the Met's ${TAGS} commonest tags`, sum / TAGS, 3, '0.64 or more', sum / TAGS >= 0.64);
relation.close();

/** In megabytes, the sum of each process's own peak. GNU time would miss a child that outlives its parent. */
async function peakWithChildren([command, ...args]) {
  const parent = spawn(command, args, { stdio: 'ignore' });
  const peaks = new Map();
  const read = (pid, name) => readFileSync(`/proc/${pid}/${name}`, 'utf8');
  const watch = setInterval(() => {
    try {
      for (const pid of [parent.pid, ...(read(parent.pid, `task/${parent.pid}/children`).match(/\d+/g) ?? [])]) {
        const peak = /VmHWM:\s*(\d+)/.exec(read(pid, 'status'));
        if (peak) peaks.set(pid, Number(peak[1]) / 1024);
      }
    } catch (error) {
      if (!['ENOENT', 'ESRCH'].includes(error.code)) throw error;
    }
  }, 5);
  const status = await new Promise((resolve) => parent.on('exit', resolve));
  clearInterval(watch);
  if (status !== 0 || peaks.size < 2) throw new Error("The query failed, or the model's process was not seen.");
  return [...peaks.values()].reduce((total, peak) => total + peak);
}
