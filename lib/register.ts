// For `node --require ttysig/register app.js`, or NODE_OPTIONS.
import { isMainThread } from 'node:worker_threads';
import { protect } from './index';
import { readKeysVariable } from './protect/keys-variable';

const { keys, complaint } = readKeysVariable(process.env.TTYSIG_KEYS ?? '');
if (complaint && isMainThread) process.emitWarning(complaint, { code: 'ERR_INVALID_ARG_VALUE' });
protect({ keys });
