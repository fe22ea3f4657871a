// The list of all that can be opened, and the brief of an exercise.

import { type Documents, EXAMPLES, lessonId } from "./documents.ts";
import { byId, type Child, count, element, fill, prose } from "./dom.ts";
import { type Cite, factList } from "./laws.ts";
import type { Lesson } from "./protocol.ts";

export function link(id: string, className: string, ...children: Child[]): HTMLAnchorElement {
  const anchor = element("a", className, ...children);
  anchor.href = `#${id}`;
  return anchor;
}

export function showNavigation(documents: Documents, current: string): void {
  const focused = document.activeElement?.closest("nav a")?.getAttribute("href");
  const entry = (id: string, ...children: Child[]): HTMLElement => {
    const anchor = link(id, "", ...children);
    if (id === current) anchor.ariaCurrent = "page";
    return element("li", "", anchor);
  };
  fill(byId("examples"), ...EXAMPLES.map(({ id, title }) => entry(id, title)));
  fill(byId("own"), ...documents.own().map(({ id, title }) => entry(id, title)));

  const { course } = documents;
  const sections = [...new Set(course.map((lesson) => lesson.section))].flatMap((section) => {
    const entries = course
      .filter((lesson) => lesson.section === section)
      .map((lesson) => {
        const progress = documents.progress(lesson);
        const dot = element("span", `dot ${progress}`, progress === "solved" && "✓");
        dot.role = "img";
        dot.ariaLabel = progress;
        return entry(lessonId(lesson), dot, lesson.name);
      });
    return [element("h3", "", section), element("ul", "", ...entries)];
  });
  fill(byId("course"), ...sections);

  const solved = course.filter((lesson) => documents.progress(lesson) === "solved");
  const worth = (lessons: Lesson[]): number =>
    lessons.reduce((sum, { worth }) => sum + Math.round(100 * worth), 0) / 100;
  Object.assign(byId("progress"), { max: course.length, value: solved.length });
  fill(byId("score"), `${solved.length} of ${course.length} solved · ${worth(solved)} of ${worth(course)} points`);
  if (focused) document.querySelector<HTMLElement>(`nav a[href="${CSS.escape(focused)}"]`)?.focus();
}

export function showBrief(course: Lesson[], lesson: Lesson | undefined, cite: Cite): void {
  byId("brief").hidden = !lesson;
  if (!lesson) return;
  const place = `Exercise ${course.indexOf(lesson) + 1} of ${course.length}`;
  fill(
    byId("brief"),
    element("p", "eyebrow", [place, count(lesson.worth, "point"), lesson.section].join(" · ")),
    element("p", "math statement", lesson.statement),
    ...lesson.prose.map((paragraph) => element("p", "", ...prose(paragraph))),
    element("p", "rules", ...lesson.rules.map((rule) => element("span", "tag", rule))),
    lesson.facts.length > 0 && factList(lesson.facts, cite, true),
  );
}
