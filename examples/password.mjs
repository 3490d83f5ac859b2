// Asks for a password. It works with stdin piped, and ^C, ^D and ^Z do what they always do.
import { readSecret } from 'ttysig';

try {
  const password = await readSecret('Password: ');
  console.log(`Got ${[...password].length} characters.`);
} catch (error) {
  console.error(error.message);
  process.exitCode = 1;
}
