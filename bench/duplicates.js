// How many altered copies `qdb duplicates` finds, and how many false pairs. The figures do not depend on the machine.
import { findCopies, photographs, SCAN_ALTERATIONS, smallObjects } from './support/copies.js';
import { heldOutScans } from './support/scans.js';

function report(what, { pictures, share, byKind, falsePairs }) {
  const missed = share < 0.95 || falsePairs.length > pictures / 500 ? ', MISSED' : '';
  console.log(
    `${what}: ${(100 * share).toFixed(1)}% of copies found, ${falsePairs.length} false pairs in ${pictures} pictures; target 95% and 1 in 500${missed}`,
  );
  for (const { kind, made, found } of byKind) console.log(`  ${kind}: ${found} of ${made}`);
  for (const pair of falsePairs) console.log(`  false pair: ${pair}`);
}

report('Met and WANG', await findCopies(photographs()));
report('Small objects on one ground', await findCopies(await smallObjects(500)));
report('Synthetic scans', await findCopies(await heldOutScans(), SCAN_ALTERATIONS));
