// In raw mode, runs a child that switches the signal keys on for itself.
import { spawnSync } from 'node:child_process';

const script = 'stty isig icanon icrnl; echo Asking; read name; echo "Got $name"; read more';

process.stdin.setRawMode(true);
spawnSync('sh', ['-c', script], { stdio: 'inherit' });
process.stdin.setRawMode(false);
