import { serve } from '../workers/serve.js';
import { createFiles, type FileBatch } from './new-files.js';

serve(async (batch: FileBatch) => createFiles(batch));
