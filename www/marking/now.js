/** The homework that is open, its `questions`, all its `files`, and the `students` with their scores. page.js keeps it up to date. */
export const now = { tour: null, questions: [], files: [], students: [] };
