// A program to be bundled. It says whether it is protected, and why not, and then waits in raw mode.
import 'ttysig/register';
import { isSupported, protect, tcgetattr } from 'ttysig';

try {
  console.log(`active ${protect().active}, supported ${isSupported}`);
  console.log(`intr ${tcgetattr(0).char('intr')}`);
  process.stdin.setRawMode(true).resume();
  process.stdout.write('\x1b[?25lready\n');
} catch (error) {
  console.log(`${error.code}: ${error.message}`);
}
