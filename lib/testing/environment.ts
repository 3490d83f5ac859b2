/** Ours, but for what describes our own terminal. */
export const defaultEnvironment = (): NodeJS.ProcessEnv => ({
  ...process.env,
  TERM: 'xterm-256color',
  LINES: undefined,
  COLUMNS: undefined,
});
