// A real import(), for the programs: inside their bundle it has become require(), and cached code cannot call it.
module.exports = (specifier) => import(specifier);
