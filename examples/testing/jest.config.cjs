module.exports = {
  // In a project of your own: ['ttysig/jest/setup'].
  setupFilesAfterEnv: [require.resolve('ttysig/jest/setup')],
  testMatch: ['**/*.test.cjs'],
  transform: {},
};
