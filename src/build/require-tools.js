// Runs before the build that npm starts while it installs. npm leaves out the build's tools when it installs a clone
// that was never set up, or a git URL with --global, and the build would then fail with no word of why.
try {
  import.meta.resolve('esbuild');
} catch {
  console.error(`qdb has to be built, and npm has not installed the tools for that.
From a clone: run "npm install" in the clone first, and then this command again.
From a git URL: run "npm pack URL", and install the tarball that it makes.`);
  process.exit(1);
}
