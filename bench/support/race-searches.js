// Times searches from the shell against a small one, and prints both medians. It is a process of its own because starting
// a program from one that holds gigabytes takes as long as a small query, and would flatter the ratio.
import { program, race, timed } from './measure.js';

const [folder, smallQuery, ...queries] = process.argv.slice(2);
const search = (query) => timed(program('qdb', 'search', folder, query));
console.log(
  JSON.stringify(race(queries.length, { small: () => search(smallQuery), whole: (round) => search(queries[round]) })),
);
