-- head 698f72cf76b5c30c6ae30bc46d606eef68a12654aaa9a5ba7a23da935e222d57
BEGIN TRANSACTION;
CREATE TABLE alembic_version (
	version_num VARCHAR(32) NOT NULL, 
	CONSTRAINT alembic_version_pkc PRIMARY KEY (version_num)
);
INSERT INTO "alembic_version" VALUES('0001');
CREATE TABLE chain_started (
	chain TEXT NOT NULL, 
	seq BIGINT NOT NULL, 
	at TEXT, 
	station TEXT, 
	parent TEXT, 
	former_head TEXT, 
	PRIMARY KEY (chain, seq)
)
 WITHOUT ROWID

;
INSERT INTO "chain_started" VALUES('FCD94Y87',1,'2026-12-21T07:06:34.592474+00:00','line-2',NULL,NULL);
CREATE TABLE control_read (
	chain TEXT NOT NULL, 
	seq BIGINT NOT NULL, 
	run TEXT, 
	at TEXT, 
	load INTEGER, 
	control TEXT, 
	closing INTEGER, 
	passed INTEGER, 
	value DOUBLE, 
	PRIMARY KEY (chain, seq)
)
 WITHOUT ROWID

;
INSERT INTO "control_read" VALUES('FCD94Y87',3,'GOOD','2026-03-02T08:00:01.000000+00:00',1,'empty pool',0,1,NULL);
INSERT INTO "control_read" VALUES('FCD94Y87',4,'GOOD','2026-03-02T08:00:02.000000+00:00',1,'reference socket',0,0,NULL);
INSERT INTO "control_read" VALUES('FCD94Y87',12,'GOOD','2026-03-02T08:00:10.000000+00:00',1,'empty pool',1,1,NULL);
INSERT INTO "control_read" VALUES('FCD94Y87',13,'GOOD','2026-03-02T08:00:11.000000+00:00',1,'reference socket',1,0,NULL);
INSERT INTO "control_read" VALUES('FCD94Y87',17,'GOOD','2026-03-02T08:00:15.000000+00:00',2,'empty pool',1,1,NULL);
INSERT INTO "control_read" VALUES('FCD94Y87',18,'GOOD','2026-03-02T08:00:16.000000+00:00',2,'reference socket',1,0,NULL);
INSERT INTO "control_read" VALUES('FCD94Y87',27,'HELD','2026-03-03T08:00:01.000000+00:00',1,'empty pool',0,1,NULL);
INSERT INTO "control_read" VALUES('FCD94Y87',28,'HELD','2026-03-03T08:00:02.000000+00:00',1,'reference socket',0,0,NULL);
INSERT INTO "control_read" VALUES('FCD94Y87',35,'HELD','2026-03-03T08:00:09.000000+00:00',1,'empty pool',1,1,NULL);
INSERT INTO "control_read" VALUES('FCD94Y87',36,'HELD','2026-03-03T08:00:10.000000+00:00',1,'reference socket',1,0,NULL);
INSERT INTO "control_read" VALUES('FCD94Y87',42,'VOID','2026-03-04T08:00:01.000000+00:00',1,'empty pool',0,1,NULL);
INSERT INTO "control_read" VALUES('FCD94Y87',43,'VOID','2026-03-04T08:00:02.000000+00:00',1,'reference socket',0,0,NULL);
INSERT INTO "control_read" VALUES('FCD94Y87',46,'VOID','2026-03-04T08:00:05.000000+00:00',1,'empty pool',1,1,NULL);
INSERT INTO "control_read" VALUES('FCD94Y87',47,'VOID','2026-03-04T08:00:06.000000+00:00',1,'reference socket',1,0,NULL);
INSERT INTO "control_read" VALUES('FCD94Y87',52,'NOISY','2026-12-21T07:06:34.666690+00:00',1,'empty pool',0,1,NULL);
INSERT INTO "control_read" VALUES('FCD94Y87',53,'NOISY','2026-12-21T07:06:34.667755+00:00',1,'empty pool',0,1,NULL);
INSERT INTO "control_read" VALUES('FCD94Y87',54,'NOISY','2026-12-21T07:06:34.668598+00:00',1,'supply off',0,0,NULL);
INSERT INTO "control_read" VALUES('FCD94Y87',55,'NOISY','2026-12-21T07:06:34.672765+00:00',1,'supply off',0,0,NULL);
INSERT INTO "control_read" VALUES('FCD94Y87',70,'NOISY','2026-12-21T07:06:34.698420+00:00',1,'empty pool',1,1,NULL);
INSERT INTO "control_read" VALUES('FCD94Y87',71,'NOISY','2026-12-21T07:06:34.699285+00:00',1,'empty pool',1,1,NULL);
INSERT INTO "control_read" VALUES('FCD94Y87',72,'NOISY','2026-12-21T07:06:34.700063+00:00',1,'supply off',1,0,NULL);
INSERT INTO "control_read" VALUES('FCD94Y87',73,'NOISY','2026-12-21T07:06:34.700831+00:00',1,'supply off',1,0,NULL);
CREATE TABLE faulty_sockets (
	chain TEXT NOT NULL, 
	seq BIGINT NOT NULL, 
	socket INTEGER NOT NULL, 
	fault TEXT NOT NULL, 
	PRIMARY KEY (chain, seq, socket, fault)
)
 WITHOUT ROWID

;
INSERT INTO "faulty_sockets" VALUES('FCD94Y87',40,3,'stuck closed');
CREATE TABLE heads (
	chain TEXT NOT NULL, 
	seq BIGINT, 
	hash TEXT, 
	PRIMARY KEY (chain)
)
 WITHOUT ROWID

;
INSERT INTO "heads" VALUES('FCD94Y87',75,'698f72cf76b5c30c6ae30bc46d606eef68a12654aaa9a5ba7a23da935e222d57');
CREATE TABLE hold_settled (
	chain TEXT NOT NULL, 
	seq BIGINT NOT NULL, 
	run TEXT, 
	at TEXT, 
	position INTEGER, 
	verdict TEXT, 
	name TEXT, 
	reason TEXT, 
	PRIMARY KEY (chain, seq)
)
 WITHOUT ROWID

;
INSERT INTO "hold_settled" VALUES('FCD94Y87',39,'HELD','2026-03-03T09:00:00.000000+00:00',0,'PASS','quality','sound on the curve tracer');
CREATE TABLE judgements (
	chain TEXT NOT NULL, 
	seq BIGINT NOT NULL, 
	position INTEGER NOT NULL, 
	verdict TEXT, 
	probability DOUBLE, 
	PRIMARY KEY (chain, seq, position)
)
 WITHOUT ROWID

;
INSERT INTO "judgements" VALUES('FCD94Y87',14,0,'PASS',NULL);
INSERT INTO "judgements" VALUES('FCD94Y87',14,1,'FAIL',NULL);
INSERT INTO "judgements" VALUES('FCD94Y87',14,2,'PASS',NULL);
INSERT INTO "judgements" VALUES('FCD94Y87',14,3,'PASS',NULL);
INSERT INTO "judgements" VALUES('FCD94Y87',19,4,'PASS',NULL);
INSERT INTO "judgements" VALUES('FCD94Y87',19,5,'PASS',NULL);
INSERT INTO "judgements" VALUES('FCD94Y87',37,0,'HOLD',NULL);
INSERT INTO "judgements" VALUES('FCD94Y87',37,1,'HOLD',NULL);
INSERT INTO "judgements" VALUES('FCD94Y87',37,2,'HOLD',NULL);
INSERT INTO "judgements" VALUES('FCD94Y87',48,0,'PASS',NULL);
INSERT INTO "judgements" VALUES('FCD94Y87',48,1,'PASS',NULL);
INSERT INTO "judgements" VALUES('FCD94Y87',74,0,'PASS',0.00088855);
INSERT INTO "judgements" VALUES('FCD94Y87',74,1,'PASS',0.00040203);
INSERT INTO "judgements" VALUES('FCD94Y87',74,2,'FAIL',0.99993382);
INSERT INTO "judgements" VALUES('FCD94Y87',74,3,'PASS',0.00040384);
INSERT INTO "judgements" VALUES('FCD94Y87',74,4,'PASS',0.00040384);
CREATE TABLE load_judged (
	chain TEXT NOT NULL, 
	seq BIGINT NOT NULL, 
	run TEXT, 
	at TEXT, 
	load INTEGER, 
	prior_rate DOUBLE, 
	passed INTEGER, 
	failed INTEGER, 
	PRIMARY KEY (chain, seq)
)
 WITHOUT ROWID

;
INSERT INTO "load_judged" VALUES('FCD94Y87',14,'GOOD','2026-03-02T08:00:12.000000+00:00',1,0.05,3,1);
INSERT INTO "load_judged" VALUES('FCD94Y87',19,'GOOD','2026-03-02T08:00:17.000000+00:00',2,0.05,2,0);
INSERT INTO "load_judged" VALUES('FCD94Y87',37,'HELD','2026-03-03T08:00:11.000000+00:00',1,0.05,0,0);
INSERT INTO "load_judged" VALUES('FCD94Y87',48,'VOID','2026-03-04T08:00:07.000000+00:00',1,0.05,2,0);
INSERT INTO "load_judged" VALUES('FCD94Y87',74,'NOISY','2026-12-21T07:06:34.705547+00:00',1,0.13,4,1);
CREATE TABLE load_voided (
	chain TEXT NOT NULL, 
	seq BIGINT NOT NULL, 
	run TEXT, 
	at TEXT, 
	load INTEGER, 
	reason TEXT, 
	PRIMARY KEY (chain, seq)
)
 WITHOUT ROWID

;
INSERT INTO "load_voided" VALUES('FCD94Y87',24,'HELD','2026-03-03T08:00:00.003000+00:00',1,'bench-1: relay board 2 did not answer');
CREATE TABLE placements (
	chain TEXT NOT NULL, 
	seq BIGINT NOT NULL, 
	position INTEGER NOT NULL, 
	serial TEXT, 
	load INTEGER, 
	socket INTEGER, 
	risk DOUBLE, 
	PRIMARY KEY (chain, seq, position)
)
 WITHOUT ROWID

;
INSERT INTO "placements" VALUES('FCD94Y87',2,0,'A1',1,1,NULL);
INSERT INTO "placements" VALUES('FCD94Y87',2,1,'A2',1,2,NULL);
INSERT INTO "placements" VALUES('FCD94Y87',2,2,'A3',1,3,NULL);
INSERT INTO "placements" VALUES('FCD94Y87',2,3,'A4',1,4,NULL);
INSERT INTO "placements" VALUES('FCD94Y87',2,4,'A5',2,1,NULL);
INSERT INTO "placements" VALUES('FCD94Y87',2,5,'A6',2,2,NULL);
INSERT INTO "placements" VALUES('FCD94Y87',21,0,'B1',1,1,NULL);
INSERT INTO "placements" VALUES('FCD94Y87',21,1,'B2',1,2,NULL);
INSERT INTO "placements" VALUES('FCD94Y87',21,2,'B3',1,3,NULL);
INSERT INTO "placements" VALUES('FCD94Y87',41,0,'A2',1,1,NULL);
INSERT INTO "placements" VALUES('FCD94Y87',41,1,'C1',1,2,NULL);
INSERT INTO "placements" VALUES('FCD94Y87',51,0,'P0',1,1,0.25);
INSERT INTO "placements" VALUES('FCD94Y87',51,1,'P1',1,2,NULL);
INSERT INTO "placements" VALUES('FCD94Y87',51,2,'P2',1,3,NULL);
INSERT INTO "placements" VALUES('FCD94Y87',51,3,'P3',1,4,NULL);
INSERT INTO "placements" VALUES('FCD94Y87',51,4,'P4',1,5,NULL);
CREATE TABLE planned_pools (
	chain TEXT NOT NULL, 
	seq BIGINT NOT NULL, 
	pool INTEGER NOT NULL, 
	positions TEXT, 
	PRIMARY KEY (chain, seq, pool)
);
INSERT INTO "planned_pools" VALUES('FCD94Y87',5,1,'[0,1,2,3]');
INSERT INTO "planned_pools" VALUES('FCD94Y87',7,2,'[0]');
INSERT INTO "planned_pools" VALUES('FCD94Y87',7,3,'[1]');
INSERT INTO "planned_pools" VALUES('FCD94Y87',7,4,'[2]');
INSERT INTO "planned_pools" VALUES('FCD94Y87',7,5,'[3]');
INSERT INTO "planned_pools" VALUES('FCD94Y87',15,6,'[4,5]');
INSERT INTO "planned_pools" VALUES('FCD94Y87',22,1,'[0,1,2]');
INSERT INTO "planned_pools" VALUES('FCD94Y87',29,2,'[0,1,2]');
INSERT INTO "planned_pools" VALUES('FCD94Y87',31,3,'[0]');
INSERT INTO "planned_pools" VALUES('FCD94Y87',31,4,'[1]');
INSERT INTO "planned_pools" VALUES('FCD94Y87',31,5,'[2]');
INSERT INTO "planned_pools" VALUES('FCD94Y87',44,1,'[0,1]');
INSERT INTO "planned_pools" VALUES('FCD94Y87',56,1,'[0,1,2]');
INSERT INTO "planned_pools" VALUES('FCD94Y87',58,2,'[0]');
INSERT INTO "planned_pools" VALUES('FCD94Y87',60,3,'[1]');
INSERT INTO "planned_pools" VALUES('FCD94Y87',62,4,'[2]');
INSERT INTO "planned_pools" VALUES('FCD94Y87',64,5,'[2]');
INSERT INTO "planned_pools" VALUES('FCD94Y87',66,6,'[0,1,3,4]');
INSERT INTO "planned_pools" VALUES('FCD94Y87',68,7,'[3,4]');
CREATE TABLE pool_read (
	chain TEXT NOT NULL, 
	seq BIGINT NOT NULL, 
	run TEXT, 
	at TEXT, 
	pool INTEGER, 
	passed INTEGER, 
	value DOUBLE, 
	PRIMARY KEY (chain, seq)
)
 WITHOUT ROWID

;
INSERT INTO "pool_read" VALUES('FCD94Y87',6,'GOOD','2026-03-02T08:00:04.000000+00:00',1,0,0.0);
INSERT INTO "pool_read" VALUES('FCD94Y87',8,'GOOD','2026-03-02T08:00:06.000000+00:00',2,1,0.25);
INSERT INTO "pool_read" VALUES('FCD94Y87',9,'GOOD','2026-03-02T08:00:07.000000+00:00',3,0,0.0);
INSERT INTO "pool_read" VALUES('FCD94Y87',10,'GOOD','2026-03-02T08:00:08.000000+00:00',4,1,0.25);
INSERT INTO "pool_read" VALUES('FCD94Y87',11,'GOOD','2026-03-02T08:00:09.000000+00:00',5,1,0.25);
INSERT INTO "pool_read" VALUES('FCD94Y87',16,'GOOD','2026-03-02T08:00:14.000000+00:00',6,1,0.25);
INSERT INTO "pool_read" VALUES('FCD94Y87',23,'HELD','2026-03-03T08:00:00.002000+00:00',1,1,NULL);
INSERT INTO "pool_read" VALUES('FCD94Y87',30,'HELD','2026-03-03T08:00:04.000000+00:00',2,0,0.0);
INSERT INTO "pool_read" VALUES('FCD94Y87',32,'HELD','2026-03-03T08:00:06.000000+00:00',3,1,0.25);
INSERT INTO "pool_read" VALUES('FCD94Y87',33,'HELD','2026-03-03T08:00:07.000000+00:00',4,1,0.25);
INSERT INTO "pool_read" VALUES('FCD94Y87',34,'HELD','2026-03-03T08:00:08.000000+00:00',5,1,0.25);
INSERT INTO "pool_read" VALUES('FCD94Y87',45,'VOID','2026-03-04T08:00:04.000000+00:00',1,1,0.25);
INSERT INTO "pool_read" VALUES('FCD94Y87',57,'NOISY','2026-12-21T07:06:34.675241+00:00',1,0,NULL);
INSERT INTO "pool_read" VALUES('FCD94Y87',59,'NOISY','2026-12-21T07:06:34.680847+00:00',2,1,NULL);
INSERT INTO "pool_read" VALUES('FCD94Y87',61,'NOISY','2026-12-21T07:06:34.682356+00:00',3,1,NULL);
INSERT INTO "pool_read" VALUES('FCD94Y87',63,'NOISY','2026-12-21T07:06:34.683547+00:00',4,0,NULL);
INSERT INTO "pool_read" VALUES('FCD94Y87',65,'NOISY','2026-12-21T07:06:34.684701+00:00',5,0,NULL);
INSERT INTO "pool_read" VALUES('FCD94Y87',67,'NOISY','2026-12-21T07:06:34.688805+00:00',6,1,NULL);
INSERT INTO "pool_read" VALUES('FCD94Y87',69,'NOISY','2026-12-21T07:06:34.690209+00:00',7,1,NULL);
CREATE TABLE records (
	chain TEXT NOT NULL, 
	seq BIGINT NOT NULL, 
	run TEXT, 
	kind TEXT, 
	hash TEXT, 
	PRIMARY KEY (chain, seq)
)
 WITHOUT ROWID

;
INSERT INTO "records" VALUES('FCD94Y87',1,NULL,'chain_started','e137afb801ad6593b539fe480f6c0f430a663bcd5583eee690f6fc2f69231131');
INSERT INTO "records" VALUES('FCD94Y87',2,'GOOD','run_started','4a561bfe7a481425c7988785adf321f1ee4ff5f52cd207aa6b4f813a0f867faf');
INSERT INTO "records" VALUES('FCD94Y87',3,'GOOD','control_read','b09176f194c320d25a7eda8157993e6ddec3dbbe4099ec42b86b2076e59221b0');
INSERT INTO "records" VALUES('FCD94Y87',4,'GOOD','control_read','e920e86c160f4cbcd60e1a0004ec4ae6d94baa9bc64a94be7e5942b4711a066a');
INSERT INTO "records" VALUES('FCD94Y87',5,'GOOD','stage_planned','2ebbaab38145331caedb39c0fc2113ac57e799e63804c3d226f26acc008a9ba0');
INSERT INTO "records" VALUES('FCD94Y87',6,'GOOD','pool_read','5f789eb01cc9f541cc16ed2fd98e51eb9e672234ea24a3209c9eff644cf7a773');
INSERT INTO "records" VALUES('FCD94Y87',7,'GOOD','stage_planned','e6db339aa13e338d1901ef2f182d17f4b8763309f4721f0c760240c1f10ad105');
INSERT INTO "records" VALUES('FCD94Y87',8,'GOOD','pool_read','0e5058dfdd57d0a1ebc1d8800bacd20ddd3bbf8176e82ed84ce2accc2b729f77');
INSERT INTO "records" VALUES('FCD94Y87',9,'GOOD','pool_read','9c0bb8a7ac8002da49c7fd5ff0ca568df71f58e76c277c49f5583921cfb9b754');
INSERT INTO "records" VALUES('FCD94Y87',10,'GOOD','pool_read','5f48fa17c09af7d9beeb2aac726a2bc1cd01d03761d7e5c5baffa1066d66f2a9');
INSERT INTO "records" VALUES('FCD94Y87',11,'GOOD','pool_read','4ec548a549c6379464064f6197a5ac3b4bc3fb8cd526df8c7808951a4507768a');
INSERT INTO "records" VALUES('FCD94Y87',12,'GOOD','control_read','a2b0f4d17ffda1015a02261281279419d166d6b9e84d7837cbd72618ce915178');
INSERT INTO "records" VALUES('FCD94Y87',13,'GOOD','control_read','823ffa6bd803e199ef42aafd88529ebc12cb4c7b9643e4c2c885ea83a1bea5a7');
INSERT INTO "records" VALUES('FCD94Y87',14,'GOOD','load_judged','812137a12db09a761f626bb235a83c4a41ae81b8941628c28be0b9e9dae8ba17');
INSERT INTO "records" VALUES('FCD94Y87',15,'GOOD','stage_planned','3fac353491f3f80807dcf6d0f4924497b69bd40852d32d6d14222872ecdf0d7b');
INSERT INTO "records" VALUES('FCD94Y87',16,'GOOD','pool_read','2c8a3282c8a9aa5742dbe67f619f158aa934a1b3bc1f0e2ce06b98815b03bdcc');
INSERT INTO "records" VALUES('FCD94Y87',17,'GOOD','control_read','430572bde39c7a21ddc15998bf560a9f5de34f4f7aecf79a834a1013c2863b41');
INSERT INTO "records" VALUES('FCD94Y87',18,'GOOD','control_read','ce782cd80462c22ae8c78efbd20bbc3d078c4621c27022d5f93c370f36daea91');
INSERT INTO "records" VALUES('FCD94Y87',19,'GOOD','load_judged','dbb9ce1fb2a47aaff2a7f77c91181293f6438c40ade853fff0caced67fd8f8b0');
INSERT INTO "records" VALUES('FCD94Y87',20,'GOOD','run_completed','226358a2dc31d89913ed3959f5c5e9b4c0adce8f81a4ac687fa18e33df043e72');
INSERT INTO "records" VALUES('FCD94Y87',21,'HELD','run_started','813c930e4878adfdb329327f3eaa8c941d9f281da7783a51a2ddd2c813f03a1b');
INSERT INTO "records" VALUES('FCD94Y87',22,'HELD','stage_planned','2bd233a9de6339a9993b0c18f96a411f8ec607db24efa4f83299fe1a774246a1');
INSERT INTO "records" VALUES('FCD94Y87',23,'HELD','pool_read','e33fcf8a61d5006158591a47a36b8e50d0483f4809612488ae91e04413aed1b7');
INSERT INTO "records" VALUES('FCD94Y87',24,'HELD','load_voided','08ed1e0c48ac72fa2a05ea2df623778692957d44384301b052b6efbda678103c');
INSERT INTO "records" VALUES('FCD94Y87',25,'HELD','run_stopped','98324204c19c6591451509cdff9930cc0382121444b8e6c63c7cfe722f560f66');
INSERT INTO "records" VALUES('FCD94Y87',26,'HELD','run_resumed','5a9bdc9699ceb9a420e86d0e113d1299d54bf7079b246ed7e2450a713a999204');
INSERT INTO "records" VALUES('FCD94Y87',27,'HELD','control_read','6c588567c808232dd3389d19130023d5533386afe5063eafb3e4f3ab77e2824c');
INSERT INTO "records" VALUES('FCD94Y87',28,'HELD','control_read','d9cef98734ef9f61a415bd62a20292823bcc23388af6ce944a45bbf257eafd40');
INSERT INTO "records" VALUES('FCD94Y87',29,'HELD','stage_planned','503da9f5b52135caac4365206e4ee0124dbfb7b15a2d2a158abf32e52f1e7d58');
INSERT INTO "records" VALUES('FCD94Y87',30,'HELD','pool_read','377816dabd0b2c6a277f3eee76934f3e8237edaf1a3aa60e17c7be2a6c9ab297');
INSERT INTO "records" VALUES('FCD94Y87',31,'HELD','stage_planned','d391c6e9b5ac7997c7d697932c4538622fee510523082e31ab914ae11948230c');
INSERT INTO "records" VALUES('FCD94Y87',32,'HELD','pool_read','6b3d08c7d8fc61b9d89f9682ef4f8ecc0d6485f413a84517e2479798768642ae');
INSERT INTO "records" VALUES('FCD94Y87',33,'HELD','pool_read','0b12f3c9ae7fa3c35a855c45f57251b66ec863d55990ec4659e39794528472a0');
INSERT INTO "records" VALUES('FCD94Y87',34,'HELD','pool_read','7b13682a0e54a814307fe3b2b62b5233c4fc681d0e3a6dac1fae9f5dcde339dd');
INSERT INTO "records" VALUES('FCD94Y87',35,'HELD','control_read','d8d564f10cccaf03bd32af1f85df70e9b71c174ae1bf4f1e60184964c8563fb3');
INSERT INTO "records" VALUES('FCD94Y87',36,'HELD','control_read','c3a217304f5a123ca942d2a06b3299cb1f0c11e9ebc5153a02ef9235910a30b4');
INSERT INTO "records" VALUES('FCD94Y87',37,'HELD','load_judged','2dca489614c873c6c504696c800d97916f3eb13d14b34e69ae6bc6f063f339ff');
INSERT INTO "records" VALUES('FCD94Y87',38,'HELD','run_completed','ae72cb0f2051b7b67fce4f4e649c2b5a97b5cf761b81442c10d23a7ba45e7bf3');
INSERT INTO "records" VALUES('FCD94Y87',39,'HELD','hold_settled','310a31195803e3a33286b55b7074303947a80147d1ef025e0f3e69e2180b4d79');
INSERT INTO "records" VALUES('FCD94Y87',40,NULL,'rig_checked','4b6399690104ab0a7e7df5166e5311433bb24d23a0d9453b01d9641dbb6ddcaa');
INSERT INTO "records" VALUES('FCD94Y87',41,'VOID','run_started','d074921555a0561f7e89019307e2960822f8a140bcfd7229ebf21e79ff2dd19f');
INSERT INTO "records" VALUES('FCD94Y87',42,'VOID','control_read','375d53dee4c266df68254aab3360b8486ff3c978db0c07e4e0ced5882ad3c6b1');
INSERT INTO "records" VALUES('FCD94Y87',43,'VOID','control_read','cdcf07e6cacc1526ff431d00088da89b86e2de4cbe679a74e4a1ed03b3f69d03');
INSERT INTO "records" VALUES('FCD94Y87',44,'VOID','stage_planned','0b3d20609c8491bcea1f2d014ad1088922803237eafc6d6089a1b5968f885ee4');
INSERT INTO "records" VALUES('FCD94Y87',45,'VOID','pool_read','5d9ba384b575135aaea66bc0431a17292985339531b77e0bf5bd0dbc0c31573d');
INSERT INTO "records" VALUES('FCD94Y87',46,'VOID','control_read','69767908bde6628780e90d6756044e183b26805ac6a326cdc65331e02589d5c5');
INSERT INTO "records" VALUES('FCD94Y87',47,'VOID','control_read','3432dd7b8c0ada2cffb1bc4e5650c4326a7fa75962bd3c61ca209b8636f19291');
INSERT INTO "records" VALUES('FCD94Y87',48,'VOID','load_judged','cc0890d1bb5ff69453f6597ec56d7ed447e626b66de6e01ecb9eef46383ef800');
INSERT INTO "records" VALUES('FCD94Y87',49,'VOID','run_completed','3fc5cc76d71218c483e07579c4f0b57e2c14ce17b0e2f155c287fb0c4443bc44');
INSERT INTO "records" VALUES('FCD94Y87',50,'VOID','run_voided','0cabe96a519c646045c86343609baec941363b9f9bcc3f560a3816c039b8d8b0');
INSERT INTO "records" VALUES('FCD94Y87',51,'NOISY','run_started','e31421bf5e28bace0fefdad76743caa0d502a72c5876d75ee1df5917665dbaf9');
INSERT INTO "records" VALUES('FCD94Y87',52,'NOISY','control_read','51391919342a9ef363f2c1994a89d7430aebd66348d1749287c0dcfd446e26e3');
INSERT INTO "records" VALUES('FCD94Y87',53,'NOISY','control_read','875616868e009c10ccefa9ba0aa113afe0b7ed2a2cdc70871261f1a52dde96fb');
INSERT INTO "records" VALUES('FCD94Y87',54,'NOISY','control_read','4e806bada7863e09aae526eff38d391e899f45b5aa059a3850a81adeafa88483');
INSERT INTO "records" VALUES('FCD94Y87',55,'NOISY','control_read','7ee4d44c83e84ab6537ec20dbb7e1b3e59c22e65a29f1a9ee159bf5656544bd1');
INSERT INTO "records" VALUES('FCD94Y87',56,'NOISY','stage_planned','01e5063eaa7ff01a08731dced43ffaf33afc8593c60e378a468665066d1992cf');
INSERT INTO "records" VALUES('FCD94Y87',57,'NOISY','pool_read','137a76a9469be66f7a501c838e5657889665916a08c8c4a52b3f94c5c89fe1b9');
INSERT INTO "records" VALUES('FCD94Y87',58,'NOISY','stage_planned','14a5c2dee5ec6217eb19947eff8bdc5927c40dc9d70ae6f1c67e0907b424902f');
INSERT INTO "records" VALUES('FCD94Y87',59,'NOISY','pool_read','3969787baaf844ba322211df4461407889306c1ad105d0e8934d87682b18018d');
INSERT INTO "records" VALUES('FCD94Y87',60,'NOISY','stage_planned','ce89ff52f5459b20e58e40de103f59eadb0841d4348c1f7ab1202532655fd3af');
INSERT INTO "records" VALUES('FCD94Y87',61,'NOISY','pool_read','b52028313484e4c0bfe90c4d29ca78d776f52272e21f0a06c5144d680bade04a');
INSERT INTO "records" VALUES('FCD94Y87',62,'NOISY','stage_planned','eaf624112602e505ae9f2301f61e3e6cb3e8c0afd302489541e416d6a9df7ab4');
INSERT INTO "records" VALUES('FCD94Y87',63,'NOISY','pool_read','a3843b5b93cd52fc343539c1434e20b9bd6136bcfbdfd28b42c85e256c4b371a');
INSERT INTO "records" VALUES('FCD94Y87',64,'NOISY','stage_planned','83b80b99647deeec71f0e0ab81bef0767e680056755fd717f3110715ba7c781a');
INSERT INTO "records" VALUES('FCD94Y87',65,'NOISY','pool_read','6eadb93bfc8fcbf4be80f32a0d80cf7316764ef33dbe9399a65772d0cd087e34');
INSERT INTO "records" VALUES('FCD94Y87',66,'NOISY','stage_planned','e1b6818a2c257859140808844fbb6d2db52417d25c3c6705d5b14fa5582fca3c');
INSERT INTO "records" VALUES('FCD94Y87',67,'NOISY','pool_read','8f34cc2a56a120f366a4ca5f96d6d9e7712e3fce384179e46e74f428307389bd');
INSERT INTO "records" VALUES('FCD94Y87',68,'NOISY','stage_planned','4444a795ed0f050f2c6ff01a6725f3c9fb0d7f60fccc58ddf453cabcf17a6240');
INSERT INTO "records" VALUES('FCD94Y87',69,'NOISY','pool_read','9ed2f298665609338088d0ef881117f6bf3ca11f1dc331bd36b34d2b2e106429');
INSERT INTO "records" VALUES('FCD94Y87',70,'NOISY','control_read','8b7c77f792b39240bcdb55f6312ca2d1f9f24397717d6e1a0963845571a30bbe');
INSERT INTO "records" VALUES('FCD94Y87',71,'NOISY','control_read','adfdbc31268d534759ecb0c86b04fc2cce7b26a9d7227af9e89b37ecfd854fb4');
INSERT INTO "records" VALUES('FCD94Y87',72,'NOISY','control_read','0b65d774a4583f918b0d3e341924e87b17a4a16823486b07fc714ad43163fdce');
INSERT INTO "records" VALUES('FCD94Y87',73,'NOISY','control_read','130b3b1dbf0415d589ea54aac25648a539cc95ba8a8a79af86375ed5a1fc13f0');
INSERT INTO "records" VALUES('FCD94Y87',74,'NOISY','load_judged','28ffd3bfe7cf206707abb6c3f6fde43cb3b613db9e3f1a784c53eb11856ba088');
INSERT INTO "records" VALUES('FCD94Y87',75,'NOISY','run_completed','698f72cf76b5c30c6ae30bc46d606eef68a12654aaa9a5ba7a23da935e222d57');
CREATE TABLE rig_checked (
	chain TEXT NOT NULL, 
	seq BIGINT NOT NULL, 
	at TEXT, 
	rig_name TEXT, 
	simulated INTEGER, 
	operator TEXT, 
	problem TEXT, 
	rig TEXT, 
	PRIMARY KEY (chain, seq)
);
INSERT INTO "rig_checked" VALUES('FCD94Y87',40,'2026-03-03T09:00:00.000000+00:00','bench-1',0,'day-shift',NULL,'{"name":"bench-1","driver":"modbus","port":"COM3","baud":9600,"framing":"8N1","flow_control":"none","echo":false,"timeout_ms":null,"sockets":4,"reference_socket":5,"disabled_sockets":[],"columns":null,"settle_ms":40,"tries":3,"simulated":false,"table":{}}');
CREATE TABLE run_completed (
	chain TEXT NOT NULL, 
	seq BIGINT NOT NULL, 
	run TEXT, 
	at TEXT, 
	PRIMARY KEY (chain, seq)
)
 WITHOUT ROWID

;
INSERT INTO "run_completed" VALUES('FCD94Y87',20,'GOOD','2026-03-02T08:00:18.000000+00:00');
INSERT INTO "run_completed" VALUES('FCD94Y87',38,'HELD','2026-03-03T08:00:12.000000+00:00');
INSERT INTO "run_completed" VALUES('FCD94Y87',49,'VOID','2026-03-04T08:00:08.000000+00:00');
INSERT INTO "run_completed" VALUES('FCD94Y87',75,'NOISY','2026-12-21T07:06:34.705565+00:00');
CREATE TABLE run_resumed (
	chain TEXT NOT NULL, 
	seq BIGINT NOT NULL, 
	run TEXT, 
	at TEXT, 
	operator TEXT, 
	version TEXT, 
	rig TEXT, 
	PRIMARY KEY (chain, seq)
);
INSERT INTO "run_resumed" VALUES('FCD94Y87',26,'HELD','2026-03-03T08:00:00.005000+00:00','night-shift','1.0.0','{"name":"bench-1","driver":"modbus","port":"COM3","baud":9600,"framing":"8N1","flow_control":"none","echo":false,"timeout_ms":null,"sockets":4,"reference_socket":5,"disabled_sockets":[],"columns":null,"settle_ms":40,"tries":3,"simulated":false,"table":{}}');
CREATE TABLE run_started (
	chain TEXT NOT NULL, 
	seq BIGINT NOT NULL, 
	run TEXT, 
	at TEXT, 
	product TEXT, 
	lot TEXT, 
	operator TEXT, 
	rig_name TEXT, 
	simulated INTEGER, 
	part_count INTEGER, 
	seed TEXT, 
	version TEXT, 
	rule INTEGER, 
	starting_rate DOUBLE, 
	recipe TEXT, 
	rig TEXT, 
	PRIMARY KEY (chain, seq)
);
INSERT INTO "run_started" VALUES('FCD94Y87',2,'GOOD','2026-03-02T08:00:00.000000+00:00','bulb','L1','day-shift','bench-1',0,6,'7','1.0.0',1,0.05,'{"product":"bulb","defect_rate":0.05,"learn":true,"max_stages":null,"max_pool":null,"design":null,"layout":"random","confirm_rejects":true,"test_seconds":1.0,"stage_seconds":0.0,"sensitivity":1.0,"specificity":1.0,"max_escape_rate":0.01,"max_false_reject_rate":0.001,"serial_pattern":null}','{"name":"bench-1","driver":"modbus","port":"COM3","baud":9600,"framing":"8N1","flow_control":"none","echo":false,"timeout_ms":null,"sockets":4,"reference_socket":5,"disabled_sockets":[],"columns":null,"settle_ms":40,"tries":3,"simulated":false,"table":{}}');
INSERT INTO "run_started" VALUES('FCD94Y87',21,'HELD','2026-03-03T08:00:00.000000+00:00','bulb','L2','day-shift','bench-1',0,3,'7','1.0.0',1,0.05,'{"product":"bulb","defect_rate":0.05,"learn":true,"max_stages":null,"max_pool":null,"design":null,"layout":"random","confirm_rejects":true,"test_seconds":1.0,"stage_seconds":0.0,"sensitivity":1.0,"specificity":1.0,"max_escape_rate":0.01,"max_false_reject_rate":0.001,"serial_pattern":null}','{"name":"bench-1","driver":"modbus","port":"COM3","baud":9600,"framing":"8N1","flow_control":"none","echo":false,"timeout_ms":null,"sockets":4,"reference_socket":5,"disabled_sockets":[],"columns":null,"settle_ms":40,"tries":3,"simulated":false,"table":{}}');
INSERT INTO "run_started" VALUES('FCD94Y87',41,'VOID','2026-03-04T08:00:00.000000+00:00','bulb','L3','day-shift','bench-1',0,2,'7','1.0.0',1,0.05,'{"product":"bulb","defect_rate":0.05,"learn":true,"max_stages":null,"max_pool":null,"design":null,"layout":"random","confirm_rejects":true,"test_seconds":1.0,"stage_seconds":0.0,"sensitivity":1.0,"specificity":1.0,"max_escape_rate":0.01,"max_false_reject_rate":0.001,"serial_pattern":null}','{"name":"bench-1","driver":"modbus","port":"COM3","baud":9600,"framing":"8N1","flow_control":"none","echo":false,"timeout_ms":null,"sockets":4,"reference_socket":5,"disabled_sockets":[],"columns":null,"settle_ms":40,"tries":3,"simulated":false,"table":{}}');
INSERT INTO "run_started" VALUES('FCD94Y87',51,'NOISY','2026-12-21T07:06:34.612501+00:00',NULL,NULL,'day-shift','sim',1,5,'1','1.0.0',1,0.1,'{"product":null,"defect_rate":0.1,"learn":false,"max_stages":null,"max_pool":null,"design":null,"layout":"random","confirm_rejects":true,"test_seconds":1.0,"stage_seconds":0.0,"sensitivity":0.95,"specificity":0.98,"max_escape_rate":0.01,"max_false_reject_rate":0.001,"serial_pattern":null}','{"name":"sim","driver":"sim","port":null,"baud":9600,"framing":"8N1","flow_control":"none","echo":false,"timeout_ms":null,"sockets":5,"reference_socket":null,"disabled_sockets":[],"columns":null,"settle_ms":0.0,"tries":3,"simulated":false,"table":{"defect_rate":0.1,"sensitivity":0.95,"specificity":0.98,"loads_itself":true,"seed":1,"defective_serials":["P2"]}}');
CREATE TABLE run_stopped (
	chain TEXT NOT NULL, 
	seq BIGINT NOT NULL, 
	run TEXT, 
	at TEXT, 
	reason TEXT, 
	PRIMARY KEY (chain, seq)
)
 WITHOUT ROWID

;
INSERT INTO "run_stopped" VALUES('FCD94Y87',25,'HELD','2026-03-03T08:00:00.004000+00:00','bench-1: relay board 2 did not answer');
CREATE TABLE run_voided (
	chain TEXT NOT NULL, 
	seq BIGINT NOT NULL, 
	run TEXT, 
	at TEXT, 
	name TEXT, 
	reason TEXT, 
	PRIMARY KEY (chain, seq)
)
 WITHOUT ROWID

;
INSERT INTO "run_voided" VALUES('FCD94Y87',50,'VOID','2026-03-04T09:00:00.000000+00:00','quality','wrong recipe');
CREATE TABLE stage_planned (
	chain TEXT NOT NULL, 
	seq BIGINT NOT NULL, 
	run TEXT, 
	at TEXT, 
	load INTEGER, 
	stage INTEGER, 
	PRIMARY KEY (chain, seq)
)
 WITHOUT ROWID

;
INSERT INTO "stage_planned" VALUES('FCD94Y87',5,'GOOD','2026-03-02T08:00:03.000000+00:00',1,1);
INSERT INTO "stage_planned" VALUES('FCD94Y87',7,'GOOD','2026-03-02T08:00:05.000000+00:00',1,2);
INSERT INTO "stage_planned" VALUES('FCD94Y87',15,'GOOD','2026-03-02T08:00:13.000000+00:00',2,3);
INSERT INTO "stage_planned" VALUES('FCD94Y87',22,'HELD','2026-03-03T08:00:00.001000+00:00',1,1);
INSERT INTO "stage_planned" VALUES('FCD94Y87',29,'HELD','2026-03-03T08:00:03.000000+00:00',1,2);
INSERT INTO "stage_planned" VALUES('FCD94Y87',31,'HELD','2026-03-03T08:00:05.000000+00:00',1,3);
INSERT INTO "stage_planned" VALUES('FCD94Y87',44,'VOID','2026-03-04T08:00:03.000000+00:00',1,1);
INSERT INTO "stage_planned" VALUES('FCD94Y87',56,'NOISY','2026-12-21T07:06:34.674193+00:00',1,1);
INSERT INTO "stage_planned" VALUES('FCD94Y87',58,'NOISY','2026-12-21T07:06:34.675590+00:00',1,2);
INSERT INTO "stage_planned" VALUES('FCD94Y87',60,'NOISY','2026-12-21T07:06:34.681234+00:00',1,3);
INSERT INTO "stage_planned" VALUES('FCD94Y87',62,'NOISY','2026-12-21T07:06:34.682651+00:00',1,4);
INSERT INTO "stage_planned" VALUES('FCD94Y87',64,'NOISY','2026-12-21T07:06:34.683811+00:00',1,5);
INSERT INTO "stage_planned" VALUES('FCD94Y87',66,'NOISY','2026-12-21T07:06:34.685009+00:00',1,6);
INSERT INTO "stage_planned" VALUES('FCD94Y87',68,'NOISY','2026-12-21T07:06:34.689189+00:00',1,7);
CREATE INDEX records_by_run ON records (run, kind);
CREATE INDEX run_started_by_lot ON run_started (lot);
CREATE INDEX run_started_by_product ON run_started (product, simulated, at);
CREATE INDEX run_started_by_run ON run_started (run);
CREATE INDEX run_started_by_time ON run_started (at);
CREATE INDEX placements_by_serial ON placements (serial);
CREATE INDEX run_resumed_by_run ON run_resumed (run);
CREATE INDEX stage_planned_by_run ON stage_planned (run, load);
CREATE INDEX pool_read_by_run ON pool_read (run, pool);
CREATE INDEX control_read_by_run ON control_read (run, load);
CREATE INDEX load_voided_by_run ON load_voided (run, load);
CREATE INDEX load_judged_by_run ON load_judged (run, load, passed, failed);
CREATE INDEX run_stopped_by_run ON run_stopped (run);
CREATE INDEX run_completed_by_run ON run_completed (run);
CREATE INDEX hold_settled_by_run ON hold_settled (run, position);
CREATE INDEX run_voided_by_run ON run_voided (run);
CREATE VIEW runs AS SELECT s.run, s.at AS started_at,
  CASE (SELECT r.kind FROM records r
        WHERE r.run = s.run AND r.kind IN ('run_resumed', 'run_stopped', 'run_completed')
        ORDER BY r.seq DESC LIMIT 1)
    WHEN 'run_completed' THEN 'complete' WHEN 'run_stopped' THEN 'stopped' ELSE 'running'
  END AS status,
  s.product, s.lot, s.operator, s.rig_name AS rig,
  (SELECT c.station FROM chain_started c WHERE c.chain = s.chain) AS station,
  s.simulated, CASE WHEN EXISTS (SELECT 1 FROM run_voided v WHERE v.run = s.run) THEN 1 ELSE 0 END AS voided, s.part_count AS parts, 
CASE WHEN CASE WHEN EXISTS (SELECT 1 FROM run_voided v WHERE v.run = s.run) THEN 1 ELSE 0 END = 1 THEN 0 ELSE
  (SELECT coalesce(sum(l.passed), 0) FROM load_judged l WHERE l.run = s.run)
  + (SELECT count(*) FROM hold_settled h
     WHERE h.run = s.run AND h.verdict = 'PASS' AND 
h.seq = (SELECT max(later.seq) FROM hold_settled later
         WHERE later.run = h.run AND later.position = h.position)
)
END
 AS passed, 
CASE WHEN CASE WHEN EXISTS (SELECT 1 FROM run_voided v WHERE v.run = s.run) THEN 1 ELSE 0 END = 1 THEN 0 ELSE
  (SELECT coalesce(sum(l.failed), 0) FROM load_judged l WHERE l.run = s.run)
  + (SELECT count(*) FROM hold_settled h
     WHERE h.run = s.run AND h.verdict = 'FAIL' AND 
h.seq = (SELECT max(later.seq) FROM hold_settled later
         WHERE later.run = h.run AND later.position = h.position)
)
END
 AS failed,
  (SELECT count(DISTINCT t.pool) FROM pool_read t WHERE t.run = s.run) AS tests,
  (SELECT count(*) FROM control_read c WHERE c.run = s.run) AS control_tests,
  (SELECT count(*) FROM stage_planned g WHERE g.run = s.run) AS stages,
  s.version
FROM run_started s;
CREATE VIEW verdicts AS SELECT p.serial, s.run, p.position, p.load, p.socket,
  CASE WHEN CASE WHEN EXISTS (SELECT 1 FROM run_voided v WHERE v.run = s.run) THEN 1 ELSE 0 END = 1 THEN 'HOLD' ELSE coalesce(h.verdict, j.verdict, 'HOLD') END AS verdict,
  j.verdict AS judged, j.probability, l.at AS judged_at,
  h.name AS settled_by, h.reason AS settled_because, h.at AS settled_at,
  s.at AS started_at, s.product, s.lot,
  coalesce((SELECT r.operator FROM run_resumed r WHERE r.run = s.run AND r.seq < l.seq
            ORDER BY r.seq DESC LIMIT 1), s.operator) AS operator,
  s.rig_name AS rig, s.simulated, CASE WHEN EXISTS (SELECT 1 FROM run_voided v WHERE v.run = s.run) THEN 1 ELSE 0 END AS voided
FROM run_started s
JOIN placements p ON p.chain = s.chain AND p.seq = s.seq
LEFT JOIN load_judged l ON l.run = s.run AND l.load = p.load
LEFT JOIN judgements j ON j.chain = l.chain AND j.seq = l.seq AND j.position = p.position
LEFT JOIN hold_settled h ON h.run = s.run AND h.position = p.position AND 
h.seq = (SELECT max(later.seq) FROM hold_settled later
         WHERE later.run = h.run AND later.position = h.position);
CREATE VIEW tests AS SELECT g.run, g.load, g.stage, p.pool,
  length(p.positions) - length(replace(p.positions, ',', '')) + 1 AS parts,
  t.passed, t.value, t.at AS read_at,
  (SELECT count(*) - 1 FROM pool_read e WHERE e.run = g.run AND e.pool = p.pool) AS corrections,
  CASE WHEN EXISTS (SELECT 1 FROM load_voided v
                    WHERE v.run = g.run AND v.load = g.load AND v.seq > g.seq)
    THEN 1 ELSE 0 END AS voided
FROM stage_planned g
JOIN planned_pools p ON p.chain = g.chain AND p.seq = g.seq
JOIN pool_read t ON t.run = g.run AND t.pool = p.pool
WHERE t.seq = (SELECT max(e.seq) FROM pool_read e WHERE e.run = g.run AND e.pool = p.pool);
CREATE VIEW pool_parts AS SELECT g.run, p.pool, m.serial, m.socket
FROM run_started s
CROSS JOIN stage_planned g
CROSS JOIN planned_pools p
CROSS JOIN json_each(p.positions) e
CROSS JOIN placements m
WHERE g.run = s.run AND p.chain = g.chain AND p.seq = g.seq
  AND m.chain = s.chain AND m.seq = s.seq AND m.position = CAST(e.value AS INTEGER);
CREATE VIEW controls AS SELECT c.run, c.load, c.control, c.closing, c.passed,
  CASE WHEN (c.control = 'empty pool') = (c.passed = 1) THEN 1 ELSE 0 END AS correct,
  c.value, c.at AS read_at
FROM control_read c;
CREATE VIEW events AS SELECT run, at, 'resumed' AS event, CAST(NULL AS INTEGER) AS load, operator AS name,
  CAST(NULL AS TEXT) AS reason FROM run_resumed
UNION ALL SELECT run, at, 'stopped', NULL, NULL, reason FROM run_stopped
UNION ALL SELECT run, at, 'completed', NULL, NULL, NULL FROM run_completed
UNION ALL SELECT run, at, 'load voided', load, NULL, reason FROM load_voided
UNION ALL SELECT run, at, 'run voided', NULL, name, reason FROM run_voided;
CREATE VIEW rig_checks AS SELECT c.rig_name AS rig, c.at AS checked_at, c.operator, c.simulated,
  CASE WHEN c.problem IS NULL AND f.socket IS NULL THEN 1 ELSE 0 END AS passed,
  c.problem, f.socket, f.fault
FROM rig_checked c
LEFT JOIN faulty_sockets f ON f.chain = c.chain AND f.seq = c.seq;
CREATE TRIGGER records_refuse_update BEFORE UPDATE ON records FOR EACH ROW BEGIN SELECT RAISE(ABORT, 'labctl history only grows: a correction is a new record'); END;
CREATE TRIGGER records_refuse_delete BEFORE DELETE ON records FOR EACH ROW BEGIN SELECT RAISE(ABORT, 'labctl history only grows: a correction is a new record'); END;
CREATE TRIGGER records_refuse_insert BEFORE INSERT ON records FOR EACH ROW WHEN EXISTS (SELECT 1 FROM records WHERE chain = NEW.chain AND seq = NEW.seq) BEGIN SELECT RAISE(ABORT, 'labctl history only grows: a correction is a new record'); END;
CREATE TRIGGER heads_refuse_update BEFORE UPDATE ON heads FOR EACH ROW WHEN ((NEW.chain = OLD.chain AND NEW.seq > OLD.seq) IS NOT TRUE) BEGIN SELECT RAISE(ABORT, 'labctl history only grows: a correction is a new record'); END;
CREATE TRIGGER heads_refuse_delete BEFORE DELETE ON heads FOR EACH ROW BEGIN SELECT RAISE(ABORT, 'labctl history only grows: a correction is a new record'); END;
CREATE TRIGGER heads_refuse_insert BEFORE INSERT ON heads FOR EACH ROW WHEN EXISTS (SELECT 1 FROM heads WHERE chain = NEW.chain) BEGIN SELECT RAISE(ABORT, 'labctl history only grows: a correction is a new record'); END;
CREATE TRIGGER chain_started_refuse_update BEFORE UPDATE ON chain_started FOR EACH ROW BEGIN SELECT RAISE(ABORT, 'labctl history only grows: a correction is a new record'); END;
CREATE TRIGGER chain_started_refuse_delete BEFORE DELETE ON chain_started FOR EACH ROW BEGIN SELECT RAISE(ABORT, 'labctl history only grows: a correction is a new record'); END;
CREATE TRIGGER chain_started_refuse_insert BEFORE INSERT ON chain_started FOR EACH ROW WHEN EXISTS (SELECT 1 FROM chain_started WHERE chain = NEW.chain AND seq = NEW.seq) BEGIN SELECT RAISE(ABORT, 'labctl history only grows: a correction is a new record'); END;
CREATE TRIGGER run_started_refuse_update BEFORE UPDATE ON run_started FOR EACH ROW BEGIN SELECT RAISE(ABORT, 'labctl history only grows: a correction is a new record'); END;
CREATE TRIGGER run_started_refuse_delete BEFORE DELETE ON run_started FOR EACH ROW BEGIN SELECT RAISE(ABORT, 'labctl history only grows: a correction is a new record'); END;
CREATE TRIGGER run_started_refuse_insert BEFORE INSERT ON run_started FOR EACH ROW WHEN EXISTS (SELECT 1 FROM run_started WHERE chain = NEW.chain AND seq = NEW.seq) BEGIN SELECT RAISE(ABORT, 'labctl history only grows: a correction is a new record'); END;
CREATE TRIGGER placements_refuse_update BEFORE UPDATE ON placements FOR EACH ROW BEGIN SELECT RAISE(ABORT, 'labctl history only grows: a correction is a new record'); END;
CREATE TRIGGER placements_refuse_delete BEFORE DELETE ON placements FOR EACH ROW BEGIN SELECT RAISE(ABORT, 'labctl history only grows: a correction is a new record'); END;
CREATE TRIGGER placements_refuse_insert BEFORE INSERT ON placements FOR EACH ROW WHEN EXISTS (SELECT 1 FROM placements WHERE chain = NEW.chain AND seq = NEW.seq AND position = NEW.position) BEGIN SELECT RAISE(ABORT, 'labctl history only grows: a correction is a new record'); END;
CREATE TRIGGER run_resumed_refuse_update BEFORE UPDATE ON run_resumed FOR EACH ROW BEGIN SELECT RAISE(ABORT, 'labctl history only grows: a correction is a new record'); END;
CREATE TRIGGER run_resumed_refuse_delete BEFORE DELETE ON run_resumed FOR EACH ROW BEGIN SELECT RAISE(ABORT, 'labctl history only grows: a correction is a new record'); END;
CREATE TRIGGER run_resumed_refuse_insert BEFORE INSERT ON run_resumed FOR EACH ROW WHEN EXISTS (SELECT 1 FROM run_resumed WHERE chain = NEW.chain AND seq = NEW.seq) BEGIN SELECT RAISE(ABORT, 'labctl history only grows: a correction is a new record'); END;
CREATE TRIGGER stage_planned_refuse_update BEFORE UPDATE ON stage_planned FOR EACH ROW BEGIN SELECT RAISE(ABORT, 'labctl history only grows: a correction is a new record'); END;
CREATE TRIGGER stage_planned_refuse_delete BEFORE DELETE ON stage_planned FOR EACH ROW BEGIN SELECT RAISE(ABORT, 'labctl history only grows: a correction is a new record'); END;
CREATE TRIGGER stage_planned_refuse_insert BEFORE INSERT ON stage_planned FOR EACH ROW WHEN EXISTS (SELECT 1 FROM stage_planned WHERE chain = NEW.chain AND seq = NEW.seq) BEGIN SELECT RAISE(ABORT, 'labctl history only grows: a correction is a new record'); END;
CREATE TRIGGER planned_pools_refuse_update BEFORE UPDATE ON planned_pools FOR EACH ROW BEGIN SELECT RAISE(ABORT, 'labctl history only grows: a correction is a new record'); END;
CREATE TRIGGER planned_pools_refuse_delete BEFORE DELETE ON planned_pools FOR EACH ROW BEGIN SELECT RAISE(ABORT, 'labctl history only grows: a correction is a new record'); END;
CREATE TRIGGER planned_pools_refuse_insert BEFORE INSERT ON planned_pools FOR EACH ROW WHEN EXISTS (SELECT 1 FROM planned_pools WHERE chain = NEW.chain AND seq = NEW.seq AND pool = NEW.pool) BEGIN SELECT RAISE(ABORT, 'labctl history only grows: a correction is a new record'); END;
CREATE TRIGGER pool_read_refuse_update BEFORE UPDATE ON pool_read FOR EACH ROW BEGIN SELECT RAISE(ABORT, 'labctl history only grows: a correction is a new record'); END;
CREATE TRIGGER pool_read_refuse_delete BEFORE DELETE ON pool_read FOR EACH ROW BEGIN SELECT RAISE(ABORT, 'labctl history only grows: a correction is a new record'); END;
CREATE TRIGGER pool_read_refuse_insert BEFORE INSERT ON pool_read FOR EACH ROW WHEN EXISTS (SELECT 1 FROM pool_read WHERE chain = NEW.chain AND seq = NEW.seq) BEGIN SELECT RAISE(ABORT, 'labctl history only grows: a correction is a new record'); END;
CREATE TRIGGER control_read_refuse_update BEFORE UPDATE ON control_read FOR EACH ROW BEGIN SELECT RAISE(ABORT, 'labctl history only grows: a correction is a new record'); END;
CREATE TRIGGER control_read_refuse_delete BEFORE DELETE ON control_read FOR EACH ROW BEGIN SELECT RAISE(ABORT, 'labctl history only grows: a correction is a new record'); END;
CREATE TRIGGER control_read_refuse_insert BEFORE INSERT ON control_read FOR EACH ROW WHEN EXISTS (SELECT 1 FROM control_read WHERE chain = NEW.chain AND seq = NEW.seq) BEGIN SELECT RAISE(ABORT, 'labctl history only grows: a correction is a new record'); END;
CREATE TRIGGER load_voided_refuse_update BEFORE UPDATE ON load_voided FOR EACH ROW BEGIN SELECT RAISE(ABORT, 'labctl history only grows: a correction is a new record'); END;
CREATE TRIGGER load_voided_refuse_delete BEFORE DELETE ON load_voided FOR EACH ROW BEGIN SELECT RAISE(ABORT, 'labctl history only grows: a correction is a new record'); END;
CREATE TRIGGER load_voided_refuse_insert BEFORE INSERT ON load_voided FOR EACH ROW WHEN EXISTS (SELECT 1 FROM load_voided WHERE chain = NEW.chain AND seq = NEW.seq) BEGIN SELECT RAISE(ABORT, 'labctl history only grows: a correction is a new record'); END;
CREATE TRIGGER load_judged_refuse_update BEFORE UPDATE ON load_judged FOR EACH ROW BEGIN SELECT RAISE(ABORT, 'labctl history only grows: a correction is a new record'); END;
CREATE TRIGGER load_judged_refuse_delete BEFORE DELETE ON load_judged FOR EACH ROW BEGIN SELECT RAISE(ABORT, 'labctl history only grows: a correction is a new record'); END;
CREATE TRIGGER load_judged_refuse_insert BEFORE INSERT ON load_judged FOR EACH ROW WHEN EXISTS (SELECT 1 FROM load_judged WHERE chain = NEW.chain AND seq = NEW.seq) BEGIN SELECT RAISE(ABORT, 'labctl history only grows: a correction is a new record'); END;
CREATE TRIGGER judgements_refuse_update BEFORE UPDATE ON judgements FOR EACH ROW BEGIN SELECT RAISE(ABORT, 'labctl history only grows: a correction is a new record'); END;
CREATE TRIGGER judgements_refuse_delete BEFORE DELETE ON judgements FOR EACH ROW BEGIN SELECT RAISE(ABORT, 'labctl history only grows: a correction is a new record'); END;
CREATE TRIGGER judgements_refuse_insert BEFORE INSERT ON judgements FOR EACH ROW WHEN EXISTS (SELECT 1 FROM judgements WHERE chain = NEW.chain AND seq = NEW.seq AND position = NEW.position) BEGIN SELECT RAISE(ABORT, 'labctl history only grows: a correction is a new record'); END;
CREATE TRIGGER run_stopped_refuse_update BEFORE UPDATE ON run_stopped FOR EACH ROW BEGIN SELECT RAISE(ABORT, 'labctl history only grows: a correction is a new record'); END;
CREATE TRIGGER run_stopped_refuse_delete BEFORE DELETE ON run_stopped FOR EACH ROW BEGIN SELECT RAISE(ABORT, 'labctl history only grows: a correction is a new record'); END;
CREATE TRIGGER run_stopped_refuse_insert BEFORE INSERT ON run_stopped FOR EACH ROW WHEN EXISTS (SELECT 1 FROM run_stopped WHERE chain = NEW.chain AND seq = NEW.seq) BEGIN SELECT RAISE(ABORT, 'labctl history only grows: a correction is a new record'); END;
CREATE TRIGGER run_completed_refuse_update BEFORE UPDATE ON run_completed FOR EACH ROW BEGIN SELECT RAISE(ABORT, 'labctl history only grows: a correction is a new record'); END;
CREATE TRIGGER run_completed_refuse_delete BEFORE DELETE ON run_completed FOR EACH ROW BEGIN SELECT RAISE(ABORT, 'labctl history only grows: a correction is a new record'); END;
CREATE TRIGGER run_completed_refuse_insert BEFORE INSERT ON run_completed FOR EACH ROW WHEN EXISTS (SELECT 1 FROM run_completed WHERE chain = NEW.chain AND seq = NEW.seq) BEGIN SELECT RAISE(ABORT, 'labctl history only grows: a correction is a new record'); END;
CREATE TRIGGER hold_settled_refuse_update BEFORE UPDATE ON hold_settled FOR EACH ROW BEGIN SELECT RAISE(ABORT, 'labctl history only grows: a correction is a new record'); END;
CREATE TRIGGER hold_settled_refuse_delete BEFORE DELETE ON hold_settled FOR EACH ROW BEGIN SELECT RAISE(ABORT, 'labctl history only grows: a correction is a new record'); END;
CREATE TRIGGER hold_settled_refuse_insert BEFORE INSERT ON hold_settled FOR EACH ROW WHEN EXISTS (SELECT 1 FROM hold_settled WHERE chain = NEW.chain AND seq = NEW.seq) BEGIN SELECT RAISE(ABORT, 'labctl history only grows: a correction is a new record'); END;
CREATE TRIGGER run_voided_refuse_update BEFORE UPDATE ON run_voided FOR EACH ROW BEGIN SELECT RAISE(ABORT, 'labctl history only grows: a correction is a new record'); END;
CREATE TRIGGER run_voided_refuse_delete BEFORE DELETE ON run_voided FOR EACH ROW BEGIN SELECT RAISE(ABORT, 'labctl history only grows: a correction is a new record'); END;
CREATE TRIGGER run_voided_refuse_insert BEFORE INSERT ON run_voided FOR EACH ROW WHEN EXISTS (SELECT 1 FROM run_voided WHERE chain = NEW.chain AND seq = NEW.seq) BEGIN SELECT RAISE(ABORT, 'labctl history only grows: a correction is a new record'); END;
CREATE TRIGGER rig_checked_refuse_update BEFORE UPDATE ON rig_checked FOR EACH ROW BEGIN SELECT RAISE(ABORT, 'labctl history only grows: a correction is a new record'); END;
CREATE TRIGGER rig_checked_refuse_delete BEFORE DELETE ON rig_checked FOR EACH ROW BEGIN SELECT RAISE(ABORT, 'labctl history only grows: a correction is a new record'); END;
CREATE TRIGGER rig_checked_refuse_insert BEFORE INSERT ON rig_checked FOR EACH ROW WHEN EXISTS (SELECT 1 FROM rig_checked WHERE chain = NEW.chain AND seq = NEW.seq) BEGIN SELECT RAISE(ABORT, 'labctl history only grows: a correction is a new record'); END;
CREATE TRIGGER faulty_sockets_refuse_update BEFORE UPDATE ON faulty_sockets FOR EACH ROW BEGIN SELECT RAISE(ABORT, 'labctl history only grows: a correction is a new record'); END;
CREATE TRIGGER faulty_sockets_refuse_delete BEFORE DELETE ON faulty_sockets FOR EACH ROW BEGIN SELECT RAISE(ABORT, 'labctl history only grows: a correction is a new record'); END;
CREATE TRIGGER faulty_sockets_refuse_insert BEFORE INSERT ON faulty_sockets FOR EACH ROW WHEN EXISTS (SELECT 1 FROM faulty_sockets WHERE chain = NEW.chain AND seq = NEW.seq AND socket = NEW.socket AND fault = NEW.fault) BEGIN SELECT RAISE(ABORT, 'labctl history only grows: a correction is a new record'); END;
CREATE TRIGGER alembic_version_refuse_update BEFORE UPDATE ON alembic_version FOR EACH ROW BEGIN SELECT RAISE(ABORT, 'labctl history only grows: a correction is a new record'); END;
CREATE TRIGGER alembic_version_refuse_delete BEFORE DELETE ON alembic_version FOR EACH ROW BEGIN SELECT RAISE(ABORT, 'labctl history only grows: a correction is a new record'); END;
COMMIT;
