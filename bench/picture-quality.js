// How well `like` ranks pictures of the example's class first. The figures do not depend on the machine.
import { averagePrecision, bullsEye, COLLECTIONS, meanScores } from './support/pictures.js';

async function report(what, collection, score, floors) {
  const means = await meanScores(collection, score, Object.keys(floors));
  for (const [at, [feature, floor]] of Object.entries(floors).entries()) {
    const verdict = floor ? `; target ${floor} or more${means[at] < floor ? ', MISSED' : ''}` : '';
    console.log(`${what}, ${feature || 'default blend'}: ${means[at].toFixed(3)}${verdict}`);
  }
}

const parts = { average: 0, histogram: 0, middle: 0, layout: 0, texture: 0, edges: 0 };
await report('WANG mAP', COLLECTIONS.wang, averagePrecision, { '': 0.65, ...parts });
await report('KTH-TIPS mAP', COLLECTIONS.kthTips, averagePrecision, { texture: 0.5 });
await report("MPEG-7 bull's eye", COLLECTIONS.mpeg7, bullsEye, { shape: 0.78 });
