// For `node --import ttysig/register app.js`, `-r`, or NODE_OPTIONS.
import { protect } from './index';

protect();
