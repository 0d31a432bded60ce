// Applies what modules/kit/session/patch.py found to have changed. Unchanged parts stay the same objects.
export function patched(old, changes) {
  if (Array.isArray(changes)) return changes[0];
  const made = Array.isArray(old) ? [...old] : { ...old };
  for (const [key, inner] of Object.entries(changes)) made[key] = patched(old[key], inner);
  return made;
}
