/* The picture tools are small and share most of their code, so they are fetched together. */

export { ColourTool } from './colour-tool.js';
export { DetailTool, LikeTool } from './example-tool.js';
export { SentenceTool } from './sentence-tool.js';
export { SketchTool } from './sketch-tool.js';
