"""Browser tabs that are used again, since a new one spends a second on starting and on Plotly."""

from functools import partial
from urllib.parse import urlsplit

# What these do would outlast a test.
_LASTING = {
    "page": ("on", "once", "route", "route_web_socket", "add_init_script", "expose_function"),
    "context": ("on", "route", "add_init_script", "grant_permissions", "set_offline"),
    "clock": ("install", "set_fixed_time", "set_system_time"),
}
_SPARE = 6


class Tab:
    """A page with a context of its own. `faults` are its script errors and blocked requests."""

    def __init__(self, browser, options):
        self.options, self.faults = options, []
        self.context = browser.new_context(**options)
        self.page = page = self.context.new_page()
        self._hosts, self._altered = set(), False
        page.on("pageerror", lambda error: self.faults.append(error.stack or error.message))
        page.on("console", self._note)
        page.on("framenavigated", lambda frame: self._hosts.add(urlsplit(frame.url).netloc))
        for name, owner in {"page": page, "context": self.context, "clock": page.clock}.items():
            for method in _LASTING[name]:
                setattr(owner, method, partial(self._alter, getattr(owner, method)))

    def _note(self, message):
        if "Content Security Policy" in message.text or "[shiny]" in message.text:
            self.faults.append(message.text)

    def _alter(self, method, *arguments, **options):
        self._altered = True
        return method(*arguments, **options)

    def can_be_cleared(self, url):
        is_alone = self.context.pages == [self.page]
        return is_alone and not self._altered and self._hosts <= {"", urlsplit(url).netloc}

    def clear(self, url):
        """Leaves nothing but the cache of files and compiled scripts."""
        page = self.page
        page.goto(url + "healthz")  # the app's origin, with no script that could store more
        page.evaluate("localStorage.clear(); sessionStorage.clear(); name = ''")
        page.goto("about:blank")
        tools = self.context.new_cdp_session(page)
        tools.send("Page.resetNavigationHistory")
        tools.detach()
        page.emulate_media(
            media="null",
            color_scheme=self.options.get("color_scheme", "light"),
            reduced_motion=self.options.get("reduced_motion", "no-preference"),
            forced_colors=self.options.get("forced_colors", "none"),
        )
        page.mouse.up()
        page.mouse.move(0, 0)


class Tabs:
    """Keeps the tabs that went nowhere but to the app at `url`, and that no test altered."""

    def __init__(self, browser, url):
        self._browser, self._url, self._spare = browser, url, []

    def take(self, options):
        def rest(each):
            return each | {"viewport": None}

        for tab in reversed(self._spare):
            if rest(tab.options) == rest(options):
                self._spare.remove(tab)
                tab.page.set_viewport_size(options["viewport"])
                return tab
        return Tab(self._browser, options)

    def give_back(self, tab, passed):
        """After a failure a tab may be in any state, such as hung."""
        if passed and not tab.faults and tab.can_be_cleared(self._url):
            tab.clear(self._url)
            self._spare.append(tab)
        else:
            tab.context.close()
        if len(self._spare) > _SPARE:
            self._spare.pop(0).context.close()
