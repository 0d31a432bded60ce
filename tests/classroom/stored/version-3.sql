-- Rooms as format 3 stored them, in SQL that both databases read. Never edit or regenerate this.
CREATE TABLE popdyn_schema (
  version INTEGER NOT NULL,
  PRIMARY KEY (version)
);
CREATE TABLE popdyn_rooms (
  id VARCHAR(32) NOT NULL,
  code VARCHAR(16) NOT NULL,
  host VARCHAR(64) NOT NULL,
  activity VARCHAR(32) NOT NULL,
  settings JSON NOT NULL,
  expires DOUBLE PRECISION NOT NULL,
  revision INTEGER NOT NULL,
  ended BOOLEAN NOT NULL,
  PRIMARY KEY (id),
  UNIQUE (code)
);
CREATE TABLE popdyn_events (
  room VARCHAR(32) NOT NULL,
  revision INTEGER NOT NULL,
  action VARCHAR(64),
  event JSON NOT NULL,
  PRIMARY KEY (room, revision),
  UNIQUE (room, action),
  FOREIGN KEY(room) REFERENCES popdyn_rooms (id) ON DELETE CASCADE
);
INSERT INTO popdyn_schema VALUES (3);
INSERT INTO popdyn_rooms VALUES ('9bc9e547dd24f98a8f3111663c88e0eb', 'QPTTQS', 'fa76fc62036b42ed92facd8862b77c9699ee21a12b404c628859711bc79b66cf', 'lecture', '{"tour":"~eNpdj88KwjAMh19l5LBTlc2DwqC-gDfxJh5qF2tYbWf_DGH03c08KHhLvoR8v8yQKFmEDk4gICY_QneewZIbmHFLWlpvKCbSvJDwlZgrLp8ZGXoH3QwDuZ6xvitr0RnksYrLgaOiiNVhzcB4ZZkM1b7aNs0i8zZ_D_Bkx7SUIv7s2pNb3SyNsXaN3NQxh4kmlG19DYi9bH6xrotGPfibFDKWi4AJQ_woWgE9GU4cWVfKGyDNT0Q","stops":2,"key":"aaeeb5d90bb1"}', 4102444800, 20, FALSE);
INSERT INTO popdyn_events VALUES ('9bc9e547dd24f98a8f3111663c88e0eb', 1, NULL, '{"kind":"players","at":1798177050.7853568,"joined":[{"seat":1,"alias":"Brave Parrot","token":"ea44dd95f65b296392772290b0406ffb4d8e451db4daa57751d8bd16a2524900"}],"left":[]}');
INSERT INTO popdyn_events VALUES ('9bc9e547dd24f98a8f3111663c88e0eb', 2, NULL, '{"kind":"players","at":1798177050.790042,"joined":[{"seat":2,"alias":"Golden Kangaroo","token":"67ed0d02d5c88da2bd3e7908789b6cbbf64a2bfbbb8fb6abddcfcab885067606"}],"left":[]}');
INSERT INTO popdyn_events VALUES ('9bc9e547dd24f98a8f3111663c88e0eb', 3, 'bc2fe0ed5a0534371ee189dc8735d42ffae7c2d3d2f8fe13df354b56c968f111', '{"kind":"stop","at":1798177050.79725,"stop":1,"activity":"question","settings":{"topic":"logistic","question":"stop-1","draw":0},"game":{"round":1,"over":false,"sheet":{"id":"stop-1","kind":"challenge","draw":0,"varies":false,"ask":"<p>Raise K.</p>\n","hint":"","unit":"","options":[],"order":[],"link":"topic=logistic&view=growth&n0=10&r=0.5&k=500&theta=1&years=30&at=8&production=1000&maintenance=2&intake=5&change=swings&swing=0.4&period=10&k_after=250&change_year=15&crowding=net&d0=0.2","topic":"logistic","question":"stop-1","feedback":[],"fields":[{"name":"k","label":"Carrying capacity K","unit":"individuals"}],"tolerance":0.02,"solution":{"answer":"topic=logistic&view=growth&n0=10&r=0.5&k=700&theta=1&years=30&at=8&production=1000&maintenance=2&intake=5&change=swings&swing=0.4&period=10&k_after=250&change_year=15&crowding=net&d0=0.2","worked":"<p>The controls show one way.</p>\n","link":"topic=logistic&view=growth&n0=10&r=0.5&k=700&theta=1&years=30&at=8&production=1000&maintenance=2&intake=5&change=swings&swing=0.4&period=10&k_after=250&change_year=15&crowding=net&d0=0.2"}}},"record":{"round":1,"topic":"logistic","question":"stop-1","draw":0,"order":[]}}');
INSERT INTO popdyn_events VALUES ('9bc9e547dd24f98a8f3111663c88e0eb', 4, '8b70b2847781019f41e946e7db3c11e73f1725da97edcdd2cefd5a8131f3e151', '{"kind":"move","at":1798177050.8018227,"seat":1,"move":{"answer":{"k":"650"}},"round":2,"sent":1798177050.8004718}');
INSERT INTO popdyn_events VALUES ('9bc9e547dd24f98a8f3111663c88e0eb', 5, NULL, '{"kind":"mark","at":1798177050.8067322,"seat":1,"round":2,"right":true}');
INSERT INTO popdyn_events VALUES ('9bc9e547dd24f98a8f3111663c88e0eb', 6, 'bf9fd5a86ec01f21b4956acfda930ef99eb23cb975ad8c4295638a6a78b4d49c', '{"kind":"pace","at":1798177050.812637}');
INSERT INTO popdyn_events VALUES ('9bc9e547dd24f98a8f3111663c88e0eb', 7, 'f41af5f8b025c2702f59b5ba68ef347534fa38a145fbfe78463ac92ede04bc9f', '{"kind":"attempt","at":1798177050.8193433,"seat":2,"stop":1,"answer":{"topic":"logistic","question":"stop-1","draw":0,"order":[],"answers":[{"answer":{"k":"550"},"right":false}]},"round":2}');
INSERT INTO popdyn_events VALUES ('9bc9e547dd24f98a8f3111663c88e0eb', 8, '06460f3b9aa262eb72d1b6211bcf7f9027017cdb3b359c3161ab9db38fbe36f1', '{"kind":"stop","at":1798177050.8237786,"stop":2,"activity":"coin-flips","settings":{"n0":2,"populations":null,"survive":1.0,"breed":0.0,"rounds":10,"order":"deaths-first"}}');
INSERT INTO popdyn_events VALUES ('9bc9e547dd24f98a8f3111663c88e0eb', 9, '1e2ed1ee0b5d930c38ad3c0d0facc7f778c7d7e75d995925445e677fed1a9056', '{"kind":"round","at":1798177050.8284032,"game":{"round":1,"over":false,"sizes":[2],"cast":{"2":0,"1":0},"bench":[],"news":{}},"record":{"round":0,"total":2,"sizes":[2]}}');
INSERT INTO popdyn_events VALUES ('9bc9e547dd24f98a8f3111663c88e0eb', 10, 'f1e9e608d018d4610632ef20abec697cdd3b9b79fb7d2ddcb3750253f2274e87', '{"kind":"round","at":1798177050.8330162,"game":{"round":2,"over":false,"sizes":[2],"cast":{"1":0,"2":0},"bench":[],"news":{"1":"The computer flipped for you. You survived.","2":"The computer flipped for you. You survived."}},"record":{"round":1,"total":2,"sizes":[2]}}');
INSERT INTO popdyn_events VALUES ('9bc9e547dd24f98a8f3111663c88e0eb', 11, 'bbf13a303622e886cf0af75603976db7248ce97715487e826256672a79341b9a', '{"kind":"move","at":1798177050.836722,"seat":1,"move":{"survived":true,"bred":false,"young_survived":false},"round":5,"sent":1798177050.8358805}');
INSERT INTO popdyn_events VALUES ('9bc9e547dd24f98a8f3111663c88e0eb', 12, '242fd77e139c24577993efff4e9e2d575d2957c09b7c8d85443222632b2b56a9', '{"kind":"undo","at":1798177050.8416786}');
INSERT INTO popdyn_events VALUES ('9bc9e547dd24f98a8f3111663c88e0eb', 13, '0a3b195d2af19bc9ddfc77404e919a626e5a234d0b9196e539b05b2e94c25543', '{"kind":"move","at":1798177050.84612,"seat":2,"move":{"survived":true,"bred":false,"young_survived":false},"round":4,"sent":1798177050.8451407}');
INSERT INTO popdyn_events VALUES ('9bc9e547dd24f98a8f3111663c88e0eb', 14, '6b2d37e7c1680d969e479de44bf034a3a534ee30394cf22d7708c5ab868ac6bb', '{"kind":"round","at":1798177050.8506732,"game":{"round":2,"over":false,"sizes":[2],"cast":{"2":0,"1":0},"bench":[],"news":{"2":"You survived.","1":"The computer flipped for you. You survived."}},"record":{"round":1,"total":2,"sizes":[2]},"replaces":1,"kept":[1]}');
INSERT INTO popdyn_events VALUES ('9bc9e547dd24f98a8f3111663c88e0eb', 15, 'e8fb17e4978fd303ceade32143cc6d26e2806fa9e0686230fd0e35eeeafc0676', '{"kind":"round","at":1798177050.855428,"game":{"round":3,"over":false,"sizes":[2],"cast":{"1":0,"2":0},"bench":[],"news":{}},"record":{"round":2,"total":2,"sizes":[2]},"typed":true}');
INSERT INTO popdyn_events VALUES ('9bc9e547dd24f98a8f3111663c88e0eb', 16, 'fae11d3cf64d512ac888f33df25a29739842ba11f82d2d2d10ce9319ad552687', '{"kind":"undo","at":1798177050.8598773}');
INSERT INTO popdyn_events VALUES ('9bc9e547dd24f98a8f3111663c88e0eb', 17, 'adb074ea84151f54f5bc57f9b4ebc261850effdf0c4ecc49d6e4154bbae27289', '{"kind":"round","at":1798177050.8645918,"game":{"round":3,"over":false,"sizes":[2],"cast":{"1":0,"2":0},"bench":[],"news":{"1":"You survived.","2":"The computer flipped for you. You survived."}},"record":{"round":2,"total":2,"sizes":[2]},"replaces":1,"kept":[]}');
INSERT INTO popdyn_events VALUES ('9bc9e547dd24f98a8f3111663c88e0eb', 18, '2d185bd2f4faceed4c01a387494e92d3e898882d04fecb7016c5e289789bc239', '{"kind":"undo","at":1798177050.869041}');
INSERT INTO popdyn_events VALUES ('9bc9e547dd24f98a8f3111663c88e0eb', 19, 'e6dab7892d988194cf1d38c657e89dd5da4dd4bf4ef291fe88bf655c8f4c7591', '{"kind":"undo","at":1798177050.8735304}');
INSERT INTO popdyn_events VALUES ('9bc9e547dd24f98a8f3111663c88e0eb', 20, 'ab04435e2797bc7ab401fe74b4f06c831543656ceb14111fef852c40a26506dd', '{"kind":"redo","at":1798177050.8779557}');
