//! A player's screen on a real sim, with a mouse to work it.

use glam::{Mat4, Vec2, Vec3};
use ic_client::play::{Button, Modifiers, Play, Pointer};
use ic_client::profile::Settings;
use ic_client::screens::battle::Tile;
use ic_net::Lobby;
use ic_protocol::{
    CELL, CellPos, EntityId, EntityView, KindId, LobbyRequest, LobbySettings, PlayerId,
    PlayerOrder, StartingArmy, TimestampedOrder, View,
};
use ic_sim::Simulation;

const VIEWPORT_PX: [f32; 2] = [1200.0, 800.0];
const PLAYER: PlayerId = PlayerId(0);

pub(crate) struct Screen {
    pub(crate) play: Play,
    pub(crate) now_s: f64,
    sim: Simulation,
}

impl Screen {
    pub(crate) fn new(settings: Settings) -> Self {
        let mut lobby = Lobby::default();
        let [host, _] = ["Player", "Idler"].map(|name| lobby.join(name).unwrap());
        let mut heavy = LobbySettings::default();
        heavy.starting_army = StartingArmy::Heavy;
        heavy.starting_credits = 20_000;
        lobby.apply(host, LobbyRequest::Configure(heavy)).unwrap();
        let sim = Simulation::new(&lobby.setup(1)).unwrap();
        let play = Play::new(sim.info().clone(), PLAYER, settings, VIEWPORT_PX);
        let mut screen = Self { play, now_s: 0.0, sim };
        screen.run(30);
        screen
    }

    /// Runs the orders given so far, and gives them.
    pub(crate) fn run(&mut self, ticks: u32) -> Vec<PlayerOrder> {
        let given = self.play.take_orders();
        let stamp = |order| TimestampedOrder { player: PLAYER, sub_tick_us: 0, order };
        let mut orders: Vec<_> = given.iter().cloned().map(stamp).collect();
        for _ in 0..ticks {
            self.sim.apply_tick(&std::mem::take(&mut orders));
            let mut view = View::default();
            self.sim.write_view(PLAYER, &mut view);
            self.sim.append_events(PLAYER, &mut view.events);
            self.now_s += 1.0 / 30.0;
            self.play.receive_view(view, self.now_s);
            self.play.frame(self.now_s);
        }
        given
    }

    pub(crate) fn would_accept(&self, order: &PlayerOrder) -> bool {
        self.sim.validate(PLAYER, order).is_ok()
    }

    pub(crate) fn kind(&self, key: &str) -> KindId {
        self.play.info().catalogue.find(key).unwrap()
    }

    pub(crate) fn own(&self, key: &str) -> Vec<EntityView> {
        let entities = self.play.view().entities.iter().copied();
        entities.filter(|entity| entity.owner == PLAYER && entity.kind == self.kind(key)).collect()
    }

    pub(crate) fn selected(&mut self) -> Vec<EntityId> {
        self.play.frame(self.now_s).overlay.selected.clone()
    }

    pub(crate) fn place_px(&mut self, entity: EntityView) -> [f32; 2] {
        let matrix = Mat4::from_cols_array(&self.play.frame(self.now_s).view_projection);
        let ground = Vec2::new(entity.position.x as f32, entity.position.y as f32) / CELL as f32;
        let Vec3 { x, y, .. } = matrix.project_point3(ground.extend(0.25));
        [(1.0 + x) / 2.0 * VIEWPORT_PX[0], (1.0 - y) / 2.0 * VIEWPORT_PX[1]]
    }

    pub(crate) fn click(&mut self, button: Button, at_px: [f32; 2], modifiers: Modifiers) {
        self.play.pointer_down(Pointer { button, at_px, modifiers }, self.now_s);
        self.play.pointer_up(Pointer { button, at_px, modifiers }, self.now_s);
    }

    pub(crate) fn click_on(&mut self, entity: EntityView) {
        let at_px = self.place_px(entity);
        self.click(Button::Left, at_px, Modifiers::default());
    }

    pub(crate) fn tap(&mut self, entity: EntityView) {
        let at_px = self.place_px(entity);
        self.click(Button::Finger(1), at_px, Modifiers::default());
    }

    /// Presses a button that is shown, under the battlefield or beside the credits.
    pub(crate) fn press(&mut self, label: &str) {
        let mut tiles = Tile::for_selection(&self.play.hud()).into_iter().chain(Tile::ECONOMY);
        tiles.find(|tile| tile.label == label).expect(label).press(&mut self.play, self.now_s);
    }

    pub(crate) fn last_notice(&self) -> String {
        self.play.hud().notices.pop().expect("there is no notice").text
    }

    /// Orders something, and waits until it is finished.
    pub(crate) fn produce(&mut self, key: &str) {
        let kind = self.kind(key);
        self.play.press_item(kind, 1, self.now_s);
        self.run(2 * self.play.info().catalogue.get(kind).unwrap().build_ticks + 30);
    }

    /// Makes a structure, and puts it on the nearest site that leaves lanes between structures.
    pub(crate) fn build(&mut self, key: &str) {
        self.produce(key);
        let (kind, home) = (self.kind(key), self.play.info().homes[PLAYER.index()]);
        let mut steps = Vec::from_iter((-2..=2_i16).flat_map(|x| (-2..=2).map(move |y| (x, y))));
        steps.sort_by_key(|&(x, y)| x * x + y * y);
        let site = |(x, y)| CellPos { x: home.x - 1 + 5 * x, y: home.y - 1 + 5 * y };
        let mut orders =
            steps.into_iter().map(|step| PlayerOrder::Build { kind, cell: site(step) });
        let order = orders.find(|order| self.would_accept(order)).expect("there is no site");
        self.sim.apply_tick(&[TimestampedOrder { player: PLAYER, sub_tick_us: 0, order }]);
        self.run(1);
    }

    pub(crate) fn key(&mut self, code: &str) {
        self.key_with(code, Modifiers::default());
    }

    pub(crate) fn key_with(&mut self, code: &str, modifiers: Modifiers) {
        assert!(self.play.key_down(code, modifiers, false, self.now_s));
        self.play.key_up(code);
    }
}
