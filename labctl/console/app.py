"""The console's state, and the way from one screen to the next."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import ClassVar, Self

from textual import events
from textual.app import App
from textual.binding import Binding, BindingType
from textual.widgets import Input

from labctl.console.debounce import Debounce
from labctl.console.dialogs import Help
from labctl.console.look import THEMES
from labctl.console.page import Page, key
from labctl.console.pages.batch import BatchPage
from labctl.console.pages.history import HistoryPage
from labctl.console.pages.load import LoadPage
from labctl.console.pages.manual import ManualPage
from labctl.console.pages.result import ResultPage
from labctl.console.pages.rig import RigPage
from labctl.console.pages.run import RunPage
from labctl.console.pages.start import StartPage
from labctl.console.pages.stopped import StoppedPage
from labctl.console.widgets.scan import ScanField
from labctl.files.choices import remember, remembered
from labctl.station import Job
from labctl.station.draft import Draft
from labctl.station.live import Live, LiveCheck, LiveRun
from labctl.station.setup import Setup
from labctl.store import Store
from labctl_schemas.batch import Batch
from labctl_schemas.errors import InputError, LabctlError
from labctl_schemas.record import Status
from labctl_schemas.rig_file import SIM
from labctl_schemas.text import visible

BEAT_SECONDS = 0.05


class ConsoleApp(App[None]):
    TITLE = "labctl"
    CSS_PATH = "console.tcss"
    ENABLE_COMMAND_PALETTE = False
    HORIZONTAL_BREAKPOINTS = [(0, "-narrow"), (120, "-wide")]  # noqa: RUF012
    VERTICAL_BREAKPOINTS = [(0, "-short"), (34, "-tall")]  # noqa: RUF012
    BINDINGS: ClassVar[list[BindingType]] = [
        key("f1", "help", "Help", "Show this help."),
        Binding("f8", "stop", show=False, priority=True),  # Under a dialog too.
        key("ctrl+t", "change_theme", "Theme", "Change between dark and light.", show=False),
        key("ctrl+q,ctrl+c", "quit", "Quit", "Quit. The rig is made safe, and nothing is lost."),
    ]

    def __init__(
        self, store: Store, setup: Setup, lot: str | None = None, demo: Batch | None = None
    ) -> None:
        """With a `demo` batch, nothing of the user's is read or remembered."""
        super().__init__()
        self.store, self.setup, self.is_demo = store, setup, demo is not None
        self.draft = Draft(demo.parts, demo.lot) if demo else Draft()
        self.live: Live | None = None
        self.f5 = Debounce()
        self.leaving = self.interrupted = False
        self.planner = ThreadPoolExecutor(1, "labctl-planner")  # One, so stale plans never start.
        self._lot = lot
        self._strays = ScanField("")  # Never shown.
        self._shown: object = None
        self._moment: object = None
        self._beat_is_due = False
        self.animation_level = "none"
        for theme in THEMES:
            self.register_theme(theme)
        self.theme = "light" if not demo and remembered().theme == "light" else "dark"

    @classmethod
    def demo(cls, store: Store, job: Job) -> Self:
        setup = Setup(job.operator, job.recipe, rig_choice=SIM, rig_file=job.rig, seed=job.seed)
        return cls(store, setup, demo=job.batch)

    async def on_mount(self) -> None:
        if self.setup.rig_choice:
            self.adopt(self.setup)
        await self.push_screen(BatchPage() if self.setup.rig_choice else StartPage())
        self.set_interval(BEAT_SECONDS, self._ask_for_beat)
        if self.store.warning:
            self.tell(self.store.warning, "warning")

    def leave(self) -> None:
        """Stop the rig now, and exit once it is safe. A signal handler may call this."""
        self.leaving = True
        if self.live and self.live.busy:
            self.interrupted = True
            self.live.stop.set()

    def release(self) -> None:
        """However the app ended: wait for a safe rig, and for every thread."""
        self.leave()
        if self.live:
            self.live.end()
        self.planner.shutdown(cancel_futures=True)
        self.draft.close()

    def adopt(self, setup: Setup) -> None:
        """Work with this setup from now on. The scans so far move to its rig, if that has none."""
        self.setup = setup
        if not self.is_demo:
            self.draft.close()
            before, self.draft = self.draft, Draft.open(self.store.name, setup.rig())
            if before.parts and not self.draft.parts:
                self.draft.add(before.parts, setup.rig_file, None)
                self.draft.name_lot(before.lot)
                before.clear()
            if self._lot:
                self.draft.name_lot(self._lot)

    async def show(self, page: Page) -> None:
        """Make this the only screen."""
        while len(self.screen_stack) > 2:
            await self.pop_screen()
        await self.switch_screen(page)

    async def attend(self, live: Live) -> None:
        """Set the rig to work, and follow it."""
        self.live = live
        live.how_to_check = "F4 on the batch screen."
        live.begin()
        await self._follow(live)

    async def start_run(self) -> None:
        live = LiveRun.start(self.store, self.setup.job(self.draft.batch))
        live.on_stored = self.draft.clear
        await self.attend(live)

    async def resume(self, run: str, loaded: int = 0) -> None:
        if not self.setup.operator:
            raise InputError("Go back and type your name first.")
        await self.attend(LiveRun.resume(self.store, self.store.run(run), self.setup, loaded))

    def tell(self, message: str, severity: str = "information") -> None:
        self.notify(visible(message), severity=severity, markup=False)  # type: ignore[arg-type]

    def refuse(self, reason: str) -> None:
        self.bell()
        self.tell(reason, "error")

    async def on_event(self, event: events.Event) -> None:
        if isinstance(event, events.InputEvent | events.Paste) and not self.screen_stack:
            return  # The tail of a burst, after the app has closed.
        try:
            if not await self._scan(event):
                await super().on_event(event)
        except LabctlError as error:  # From a key's action.
            self.refuse(str(error))

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        return not (action == "setup" and self.is_demo)

    async def action_quit(self) -> None:
        self.leave()

    def action_stop(self) -> None:
        if self.live:
            self.live.stop.set()

    def action_help(self) -> None:
        if isinstance(self.screen, Page):
            self.push_screen(Help(self.screen))

    async def action_history(self) -> None:
        await self.push_screen(HistoryPage())

    async def action_batch(self) -> None:
        self.live = None
        if self._lot and not self.draft.lot:
            self.draft.name_lot(self._lot)
        await self.show(BatchPage() if self.setup.rig_choice else StartPage())

    async def action_setup(self) -> None:
        await self.show(StartPage())

    async def action_rig(self) -> None:
        self.live = None
        await self.show(RigPage())

    def action_change_theme(self) -> None:
        self.theme = "light" if self.theme == "dark" else "dark"
        if not self.is_demo:
            remember(theme=self.theme)
        for page in self.screen_stack:
            if isinstance(page, Page):
                page.stale = True

    async def _scan(self, event: events.Event) -> bool:
        """Give keys and pastes to the scan field, wherever the focus is. True if it took this."""
        if not isinstance(event, events.Key | events.Paste) or event.is_forwarded:
            return False
        page = self.screen
        if not isinstance(page, Page) or (field := page.scan_field) is None:
            return self._catch_stray(event)
        if isinstance(event, events.Paste):
            text = event.text.replace("\r\n", "\n").replace("\r", "\n")
            if "\n" in text or "\t" in text:
                await page.pasted(text)
            else:
                field.typed += text
                field.refresh()
        elif not field.wants(event):
            return False
        elif scan := field.feed(event):
            page.scanned(scan)
        return not _is_stop(event)

    def _catch_stray(self, event: events.Key | events.Paste) -> bool:
        """A scan that nothing takes must not pass for taken, nor its Enter choose anything."""
        if isinstance(event, events.Paste):
            event.text = visible(event.text.strip().partition("\n")[0].strip())
            return False
        if isinstance(self.focused, Input) or not self._strays.wants(event):
            return False
        if self._strays.feed(event):
            self.refuse("This screen takes no scans. Go back, and scan that part again.")
        return event.key != "escape" and not _is_stop(event)

    def _ask_for_beat(self) -> None:
        """Beats queue with the keys, so that a screen never changes in the middle of one."""
        if not self._beat_is_due:
            self._beat_is_due = True
            self.call_later(self._beat)

    async def _beat(self) -> None:
        self._beat_is_due = False
        if self.leaving and not (self.live and self.live.busy):
            self.exit()
            return
        if self.live and self.is_running:
            await self._follow(self.live)
        for page in self.screen_stack:
            if isinstance(page, Page):
                page.catch_up()

    async def _follow(self, live: Live) -> None:
        """Show the screen that the rig's work calls for, and keep it up to date."""
        if live.bug:
            raise live.bug
        # Read first: whatever changes while we draw is then drawn at the next beat.
        moment = live.changes, live.busy, live.stop.is_set(), len(live.warnings)
        kind, about = _page_for(live)
        if (kind, about) != self._shown:
            self._shown = kind, about
            await self.show(kind(*about))
        elif moment != self._moment and isinstance(page := self.screen_stack[1], Page):
            page.stale = True
        self._moment = moment


def _is_stop(event: events.Event) -> bool:
    """This key works even in the middle of a scan."""
    return isinstance(event, events.Key) and event.key == "f8"


def _page_for(live: Live) -> tuple[Callable[..., Page], tuple[object, ...]]:
    """The kind of screen, and what it is about."""
    busy = live.busy
    if busy and (sheet := live.sheet):
        return ManualPage, (live, sheet)
    if isinstance(live, LiveCheck):
        return RigPage, (live,)
    assert isinstance(live, LiveRun)
    if busy:
        load = live.wanted
        return (LoadPage, (live, load)) if load else (RunPage, (live,))
    if live.record and live.record.status is Status.COMPLETE:
        return ResultPage, (live,)
    return StoppedPage, (live,)
