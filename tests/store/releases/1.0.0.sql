-- head 3bfa17daeefb1a4f52dbf824495a6a606b0294f4df974d3bf8896318228f11b5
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
INSERT INTO "chain_started" VALUES('J7PD337P',1,'2026-12-21T07:14:16.533728+00:00','line-2',NULL,NULL);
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
INSERT INTO "control_read" VALUES('J7PD337P',3,'GOOD','2026-03-02T08:00:01.000000+00:00',1,'empty pool',0,1,NULL);
INSERT INTO "control_read" VALUES('J7PD337P',4,'GOOD','2026-03-02T08:00:02.000000+00:00',1,'reference socket',0,0,NULL);
INSERT INTO "control_read" VALUES('J7PD337P',12,'GOOD','2026-03-02T08:00:10.000000+00:00',1,'empty pool',1,1,NULL);
INSERT INTO "control_read" VALUES('J7PD337P',13,'GOOD','2026-03-02T08:00:11.000000+00:00',1,'reference socket',1,0,NULL);
INSERT INTO "control_read" VALUES('J7PD337P',17,'GOOD','2026-03-02T08:00:15.000000+00:00',2,'empty pool',1,1,NULL);
INSERT INTO "control_read" VALUES('J7PD337P',18,'GOOD','2026-03-02T08:00:16.000000+00:00',2,'reference socket',1,0,NULL);
INSERT INTO "control_read" VALUES('J7PD337P',27,'HELD','2026-03-03T08:00:01.000000+00:00',1,'empty pool',0,1,NULL);
INSERT INTO "control_read" VALUES('J7PD337P',28,'HELD','2026-03-03T08:00:02.000000+00:00',1,'reference socket',0,0,NULL);
INSERT INTO "control_read" VALUES('J7PD337P',35,'HELD','2026-03-03T08:00:09.000000+00:00',1,'empty pool',1,1,NULL);
INSERT INTO "control_read" VALUES('J7PD337P',36,'HELD','2026-03-03T08:00:10.000000+00:00',1,'reference socket',1,0,NULL);
INSERT INTO "control_read" VALUES('J7PD337P',42,'VOID','2026-03-04T08:00:01.000000+00:00',1,'empty pool',0,1,NULL);
INSERT INTO "control_read" VALUES('J7PD337P',43,'VOID','2026-03-04T08:00:02.000000+00:00',1,'reference socket',0,0,NULL);
INSERT INTO "control_read" VALUES('J7PD337P',46,'VOID','2026-03-04T08:00:05.000000+00:00',1,'empty pool',1,1,NULL);
INSERT INTO "control_read" VALUES('J7PD337P',47,'VOID','2026-03-04T08:00:06.000000+00:00',1,'reference socket',1,0,NULL);
INSERT INTO "control_read" VALUES('J7PD337P',52,'NOISY','2026-12-21T07:14:16.563027+00:00',1,'empty pool',0,1,NULL);
INSERT INTO "control_read" VALUES('J7PD337P',53,'NOISY','2026-12-21T07:14:16.564097+00:00',1,'empty pool',0,1,NULL);
INSERT INTO "control_read" VALUES('J7PD337P',54,'NOISY','2026-12-21T07:14:16.564900+00:00',1,'supply off',0,0,NULL);
INSERT INTO "control_read" VALUES('J7PD337P',55,'NOISY','2026-12-21T07:14:16.565574+00:00',1,'supply off',0,0,NULL);
INSERT INTO "control_read" VALUES('J7PD337P',70,'NOISY','2026-12-21T07:14:16.576428+00:00',1,'empty pool',1,1,NULL);
INSERT INTO "control_read" VALUES('J7PD337P',71,'NOISY','2026-12-21T07:14:16.577059+00:00',1,'empty pool',1,1,NULL);
INSERT INTO "control_read" VALUES('J7PD337P',72,'NOISY','2026-12-21T07:14:16.577641+00:00',1,'supply off',1,0,NULL);
INSERT INTO "control_read" VALUES('J7PD337P',73,'NOISY','2026-12-21T07:14:16.578190+00:00',1,'supply off',1,0,NULL);
CREATE TABLE faulty_sockets (
	chain TEXT NOT NULL, 
	seq BIGINT NOT NULL, 
	socket INTEGER NOT NULL, 
	fault TEXT NOT NULL, 
	PRIMARY KEY (chain, seq, socket, fault)
)
 WITHOUT ROWID

;
INSERT INTO "faulty_sockets" VALUES('J7PD337P',40,3,'stuck closed');
CREATE TABLE heads (
	chain TEXT NOT NULL, 
	seq BIGINT, 
	hash TEXT, 
	PRIMARY KEY (chain)
)
 WITHOUT ROWID

;
INSERT INTO "heads" VALUES('J7PD337P',75,'3bfa17daeefb1a4f52dbf824495a6a606b0294f4df974d3bf8896318228f11b5');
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
INSERT INTO "hold_settled" VALUES('J7PD337P',39,'HELD','2026-03-03T09:00:00.000000+00:00',0,'PASS','quality','sound on the curve tracer');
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
INSERT INTO "judgements" VALUES('J7PD337P',14,0,'PASS',NULL);
INSERT INTO "judgements" VALUES('J7PD337P',14,1,'FAIL',NULL);
INSERT INTO "judgements" VALUES('J7PD337P',14,2,'PASS',NULL);
INSERT INTO "judgements" VALUES('J7PD337P',14,3,'PASS',NULL);
INSERT INTO "judgements" VALUES('J7PD337P',19,4,'PASS',NULL);
INSERT INTO "judgements" VALUES('J7PD337P',19,5,'PASS',NULL);
INSERT INTO "judgements" VALUES('J7PD337P',37,0,'HOLD',NULL);
INSERT INTO "judgements" VALUES('J7PD337P',37,1,'HOLD',NULL);
INSERT INTO "judgements" VALUES('J7PD337P',37,2,'HOLD',NULL);
INSERT INTO "judgements" VALUES('J7PD337P',48,0,'PASS',NULL);
INSERT INTO "judgements" VALUES('J7PD337P',48,1,'PASS',NULL);
INSERT INTO "judgements" VALUES('J7PD337P',74,0,'PASS',0.00088855);
INSERT INTO "judgements" VALUES('J7PD337P',74,1,'PASS',0.00040203);
INSERT INTO "judgements" VALUES('J7PD337P',74,2,'FAIL',0.99993382);
INSERT INTO "judgements" VALUES('J7PD337P',74,3,'PASS',0.00040384);
INSERT INTO "judgements" VALUES('J7PD337P',74,4,'PASS',0.00040384);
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
INSERT INTO "load_judged" VALUES('J7PD337P',14,'GOOD','2026-03-02T08:00:12.000000+00:00',1,0.05,3,1);
INSERT INTO "load_judged" VALUES('J7PD337P',19,'GOOD','2026-03-02T08:00:17.000000+00:00',2,0.05,2,0);
INSERT INTO "load_judged" VALUES('J7PD337P',37,'HELD','2026-03-03T08:00:11.000000+00:00',1,0.05,0,0);
INSERT INTO "load_judged" VALUES('J7PD337P',48,'VOID','2026-03-04T08:00:07.000000+00:00',1,0.05,2,0);
INSERT INTO "load_judged" VALUES('J7PD337P',74,'NOISY','2026-12-21T07:14:16.579292+00:00',1,0.13,4,1);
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
INSERT INTO "load_voided" VALUES('J7PD337P',24,'HELD','2026-03-03T08:00:00.003000+00:00',1,'bench-1: relay board 2 did not answer');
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
INSERT INTO "placements" VALUES('J7PD337P',2,0,'A1',1,1,NULL);
INSERT INTO "placements" VALUES('J7PD337P',2,1,'A2',1,2,NULL);
INSERT INTO "placements" VALUES('J7PD337P',2,2,'A3',1,3,NULL);
INSERT INTO "placements" VALUES('J7PD337P',2,3,'A4',1,4,NULL);
INSERT INTO "placements" VALUES('J7PD337P',2,4,'A5',2,1,NULL);
INSERT INTO "placements" VALUES('J7PD337P',2,5,'A6',2,2,NULL);
INSERT INTO "placements" VALUES('J7PD337P',21,0,'B1',1,1,NULL);
INSERT INTO "placements" VALUES('J7PD337P',21,1,'B2',1,2,NULL);
INSERT INTO "placements" VALUES('J7PD337P',21,2,'B3',1,3,NULL);
INSERT INTO "placements" VALUES('J7PD337P',41,0,'A2',1,1,NULL);
INSERT INTO "placements" VALUES('J7PD337P',41,1,'C1',1,2,NULL);
INSERT INTO "placements" VALUES('J7PD337P',51,0,'P0',1,1,0.25);
INSERT INTO "placements" VALUES('J7PD337P',51,1,'P1',1,2,NULL);
INSERT INTO "placements" VALUES('J7PD337P',51,2,'P2',1,3,NULL);
INSERT INTO "placements" VALUES('J7PD337P',51,3,'P3',1,4,NULL);
INSERT INTO "placements" VALUES('J7PD337P',51,4,'P4',1,5,NULL);
CREATE TABLE planned_pools (
	chain TEXT NOT NULL, 
	seq BIGINT NOT NULL, 
	pool INTEGER NOT NULL, 
	positions TEXT, 
	PRIMARY KEY (chain, seq, pool)
);
INSERT INTO "planned_pools" VALUES('J7PD337P',5,1,'[0,1,2,3]');
INSERT INTO "planned_pools" VALUES('J7PD337P',7,2,'[0]');
INSERT INTO "planned_pools" VALUES('J7PD337P',7,3,'[1]');
INSERT INTO "planned_pools" VALUES('J7PD337P',7,4,'[2]');
INSERT INTO "planned_pools" VALUES('J7PD337P',7,5,'[3]');
INSERT INTO "planned_pools" VALUES('J7PD337P',15,6,'[4,5]');
INSERT INTO "planned_pools" VALUES('J7PD337P',22,1,'[0,1,2]');
INSERT INTO "planned_pools" VALUES('J7PD337P',29,2,'[0,1,2]');
INSERT INTO "planned_pools" VALUES('J7PD337P',31,3,'[0]');
INSERT INTO "planned_pools" VALUES('J7PD337P',31,4,'[1]');
INSERT INTO "planned_pools" VALUES('J7PD337P',31,5,'[2]');
INSERT INTO "planned_pools" VALUES('J7PD337P',44,1,'[0,1]');
INSERT INTO "planned_pools" VALUES('J7PD337P',56,1,'[0,1,2]');
INSERT INTO "planned_pools" VALUES('J7PD337P',58,2,'[0]');
INSERT INTO "planned_pools" VALUES('J7PD337P',60,3,'[1]');
INSERT INTO "planned_pools" VALUES('J7PD337P',62,4,'[2]');
INSERT INTO "planned_pools" VALUES('J7PD337P',64,5,'[2]');
INSERT INTO "planned_pools" VALUES('J7PD337P',66,6,'[0,1,3,4]');
INSERT INTO "planned_pools" VALUES('J7PD337P',68,7,'[3,4]');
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
INSERT INTO "pool_read" VALUES('J7PD337P',6,'GOOD','2026-03-02T08:00:04.000000+00:00',1,0,0.0);
INSERT INTO "pool_read" VALUES('J7PD337P',8,'GOOD','2026-03-02T08:00:06.000000+00:00',2,1,0.25);
INSERT INTO "pool_read" VALUES('J7PD337P',9,'GOOD','2026-03-02T08:00:07.000000+00:00',3,0,0.0);
INSERT INTO "pool_read" VALUES('J7PD337P',10,'GOOD','2026-03-02T08:00:08.000000+00:00',4,1,0.25);
INSERT INTO "pool_read" VALUES('J7PD337P',11,'GOOD','2026-03-02T08:00:09.000000+00:00',5,1,0.25);
INSERT INTO "pool_read" VALUES('J7PD337P',16,'GOOD','2026-03-02T08:00:14.000000+00:00',6,1,0.25);
INSERT INTO "pool_read" VALUES('J7PD337P',23,'HELD','2026-03-03T08:00:00.002000+00:00',1,1,NULL);
INSERT INTO "pool_read" VALUES('J7PD337P',30,'HELD','2026-03-03T08:00:04.000000+00:00',2,0,0.0);
INSERT INTO "pool_read" VALUES('J7PD337P',32,'HELD','2026-03-03T08:00:06.000000+00:00',3,1,0.25);
INSERT INTO "pool_read" VALUES('J7PD337P',33,'HELD','2026-03-03T08:00:07.000000+00:00',4,1,0.25);
INSERT INTO "pool_read" VALUES('J7PD337P',34,'HELD','2026-03-03T08:00:08.000000+00:00',5,1,0.25);
INSERT INTO "pool_read" VALUES('J7PD337P',45,'VOID','2026-03-04T08:00:04.000000+00:00',1,1,0.25);
INSERT INTO "pool_read" VALUES('J7PD337P',57,'NOISY','2026-12-21T07:14:16.567821+00:00',1,0,NULL);
INSERT INTO "pool_read" VALUES('J7PD337P',59,'NOISY','2026-12-21T07:14:16.569069+00:00',2,1,NULL);
INSERT INTO "pool_read" VALUES('J7PD337P',61,'NOISY','2026-12-21T07:14:16.570122+00:00',3,1,NULL);
INSERT INTO "pool_read" VALUES('J7PD337P',63,'NOISY','2026-12-21T07:14:16.571087+00:00',4,0,NULL);
INSERT INTO "pool_read" VALUES('J7PD337P',65,'NOISY','2026-12-21T07:14:16.572017+00:00',5,0,NULL);
INSERT INTO "pool_read" VALUES('J7PD337P',67,'NOISY','2026-12-21T07:14:16.573101+00:00',6,1,NULL);
INSERT INTO "pool_read" VALUES('J7PD337P',69,'NOISY','2026-12-21T07:14:16.573989+00:00',7,1,NULL);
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
INSERT INTO "records" VALUES('J7PD337P',1,NULL,'chain_started','36758617fb2a1f088d9f5b201c4e24a49354f791d03fb83c0fdbb6c355db414e');
INSERT INTO "records" VALUES('J7PD337P',2,'GOOD','run_started','b069f33399f1c0660222216eda54a3ce481e5a883187a313aab40576ed291579');
INSERT INTO "records" VALUES('J7PD337P',3,'GOOD','control_read','bd375e7dc0022e78183e409d3d512bdbf69afaa4f2655458454f59effb0dc513');
INSERT INTO "records" VALUES('J7PD337P',4,'GOOD','control_read','9e89c483e977a1783867c1e5b3dd194aa73c11e881f9a514e90f617ac824a057');
INSERT INTO "records" VALUES('J7PD337P',5,'GOOD','stage_planned','63756b50a5cbdc8d68a6be999223a5293889cbc298baca00620456502e8331df');
INSERT INTO "records" VALUES('J7PD337P',6,'GOOD','pool_read','5f5f958a132888973063fd61fe681180ec3b3a937fe4a0b828a50077574fb172');
INSERT INTO "records" VALUES('J7PD337P',7,'GOOD','stage_planned','8667bdec6f4b9fa2e987d02f37575de7880a6906c7f30bb17032322cf1080b65');
INSERT INTO "records" VALUES('J7PD337P',8,'GOOD','pool_read','72bfd27e2424091d8cc2eaf8c07c5aee0987215dcf938b09710933b42585f9f3');
INSERT INTO "records" VALUES('J7PD337P',9,'GOOD','pool_read','5e42373f467026333169a17a0aa6396d6dab95487dbe6a8153cd457cfaad0780');
INSERT INTO "records" VALUES('J7PD337P',10,'GOOD','pool_read','5bef7ec1ce7dfaf46ec4edd8228d32419b86592fcb1e80982359b1a197020c64');
INSERT INTO "records" VALUES('J7PD337P',11,'GOOD','pool_read','4fac8c302c1514a53cb069b479b4418e59f674499d3a48b5928d81c9077e1823');
INSERT INTO "records" VALUES('J7PD337P',12,'GOOD','control_read','4e684a209d7d4a504588af9fd51963ed7ffef31e955552a8e134744dc20350bc');
INSERT INTO "records" VALUES('J7PD337P',13,'GOOD','control_read','7b3227378c4893ace95695859a7eea8cd40ab125f5fccd098a43c67813bbdc35');
INSERT INTO "records" VALUES('J7PD337P',14,'GOOD','load_judged','8f72a18d3e2351cdef012982912a6fc3265434dad3a449086bc5de19caba63d4');
INSERT INTO "records" VALUES('J7PD337P',15,'GOOD','stage_planned','7b23da728a4679a22a6a8904e29a6399468a70b0340121a1432a4f32cdeebede');
INSERT INTO "records" VALUES('J7PD337P',16,'GOOD','pool_read','71dad2c41d59920fe1337b8e0cb487cd7fd045f3fe782d1c4f8a3098a4eeb23a');
INSERT INTO "records" VALUES('J7PD337P',17,'GOOD','control_read','3cec877ab9a728f2d0131f140df8ad49573abaeccd64d4ccf65aa7b6798e6ebe');
INSERT INTO "records" VALUES('J7PD337P',18,'GOOD','control_read','4c0e7baf7747b455f137c62a6116a0f1714ca44e7f6c9f86589d7b3c1bebd824');
INSERT INTO "records" VALUES('J7PD337P',19,'GOOD','load_judged','11a952ff263745c1640c2305fe4175d7b209baf9b2982f5b3b935b5fa4d68b81');
INSERT INTO "records" VALUES('J7PD337P',20,'GOOD','run_completed','9b175cea2b518a39243e2719d5bc6a14a4deb55cf6bb2ccc84a44646dd07e2e9');
INSERT INTO "records" VALUES('J7PD337P',21,'HELD','run_started','84c6d4516727ad3e9cbaf101e05ed380d9650e2d47d2d5c9a56763c54a04029d');
INSERT INTO "records" VALUES('J7PD337P',22,'HELD','stage_planned','1846d098473d40096a06da1b16429f1f3a1eded746b23f236e54081b2fdd1bd5');
INSERT INTO "records" VALUES('J7PD337P',23,'HELD','pool_read','8b6d220ad0c3aba60a2cf1e8c7faaa5387bf8030d7812cc2396216701e6fe5c8');
INSERT INTO "records" VALUES('J7PD337P',24,'HELD','load_voided','fe014efd9362fa9b1ed3ac63880d48b26587bb1e119b4770fcc84cfb6393fbb4');
INSERT INTO "records" VALUES('J7PD337P',25,'HELD','run_stopped','027127e95a9d8097ceae6cbbbfc98510f7bc5b9aff402744974acaf76255d041');
INSERT INTO "records" VALUES('J7PD337P',26,'HELD','run_resumed','29c81accea2bbf2f4632ceae9a1cff9f49f059464d7f29f32d93cf9ea06c879b');
INSERT INTO "records" VALUES('J7PD337P',27,'HELD','control_read','b0c2f842aa61f3bb673acdd459f3fa4d7a971c009392cece1edcf2483e24f13d');
INSERT INTO "records" VALUES('J7PD337P',28,'HELD','control_read','057149f1e62e09c33b9bcf1e72837275db7ec17dcc90445de242da3de736d7fe');
INSERT INTO "records" VALUES('J7PD337P',29,'HELD','stage_planned','a762a36f2cf79846be7b86fab138eb23b3e219d71bd493f29393a07b0583678c');
INSERT INTO "records" VALUES('J7PD337P',30,'HELD','pool_read','bc9fe77b0e71a9c7f342cdf2570e909902a078ebe47bdc13ca7a8847b4cf45ae');
INSERT INTO "records" VALUES('J7PD337P',31,'HELD','stage_planned','43185488cd099d6bdafd1d78dfb0297b90b6a207bf081799a247874f2d44edb3');
INSERT INTO "records" VALUES('J7PD337P',32,'HELD','pool_read','45cbc2322e8041b2a543ad3b4aaac89276b25f04d073462ef5c9192a58f1aaf1');
INSERT INTO "records" VALUES('J7PD337P',33,'HELD','pool_read','c33a11c0b3af2da9f7e033d4170d3c3236a8767a9ba173e0d53a0b13b4e5a7a0');
INSERT INTO "records" VALUES('J7PD337P',34,'HELD','pool_read','ca6020e75cbb1d63c19c692a0db3f9bd2d4c6e3a2f87aa9cbbf5e8466494238a');
INSERT INTO "records" VALUES('J7PD337P',35,'HELD','control_read','d5369ae865d1c60ddee3bd36355c7e0c8a85621b6a3860c71b399aabfaa241fb');
INSERT INTO "records" VALUES('J7PD337P',36,'HELD','control_read','54f04a6f08ae5a624a60a5cb8c608dbf868826c75be4e4499facf8d55cb7c27b');
INSERT INTO "records" VALUES('J7PD337P',37,'HELD','load_judged','1e27f5880632ab0dd07b6af18429d577fc738d1223e50a2f67d78679a80a8c34');
INSERT INTO "records" VALUES('J7PD337P',38,'HELD','run_completed','6e5ca8aa7e10aacb66b11fdb3716f0e31ee02268b883bbe1d3aacb31ffa6cfe2');
INSERT INTO "records" VALUES('J7PD337P',39,'HELD','hold_settled','add25f473d77ca9fd277a704b72fcfcf0fda0d1a3f0fe3869df7c58777459144');
INSERT INTO "records" VALUES('J7PD337P',40,NULL,'rig_checked','39e530470a668a15c988960d85f7acb3a8b201ad6c13e32f42fbfc15e13cefb5');
INSERT INTO "records" VALUES('J7PD337P',41,'VOID','run_started','3dd21a4c7aa4e1236c609ec1da83b332e853f92aecb8db82d564dae64002c738');
INSERT INTO "records" VALUES('J7PD337P',42,'VOID','control_read','74b8e0db47091ae30d64caa6bdf3f51dd6891c6b2d3860ca27b2747439808f75');
INSERT INTO "records" VALUES('J7PD337P',43,'VOID','control_read','7d6d822c822238999cd6eaf4262f266d8ca874aef71f6454a83c63553f031888');
INSERT INTO "records" VALUES('J7PD337P',44,'VOID','stage_planned','6cda7ed01e054e8bb4135d51d3d131865def02393cc246b1d108fb497958b9f8');
INSERT INTO "records" VALUES('J7PD337P',45,'VOID','pool_read','0cf4582cb8ec7c8c96147ee50c1a1d884fae1d652ce786fec1c8f464c63a9ff4');
INSERT INTO "records" VALUES('J7PD337P',46,'VOID','control_read','386feddaa33bed339656c2c7fd380358af60bb0a0d95c45724216e1138baf55b');
INSERT INTO "records" VALUES('J7PD337P',47,'VOID','control_read','83e4c0ed2fb7174f99213ca2faa804d283196b216043a0a4b915221eff82476a');
INSERT INTO "records" VALUES('J7PD337P',48,'VOID','load_judged','857f7c91f02f79db807e7a775a80d6eb32d9d0be1e10135a15cda120d66ebeff');
INSERT INTO "records" VALUES('J7PD337P',49,'VOID','run_completed','88d8bd3b851dc0073ad1ffdb20f5b0dd794f414dedf9ac2d7251137013a7d7c9');
INSERT INTO "records" VALUES('J7PD337P',50,'VOID','run_voided','c894700a4a7b3afdd4c3e076a1d47da1140442d2894fde8d75f28e5dd2acacd1');
INSERT INTO "records" VALUES('J7PD337P',51,'NOISY','run_started','019928c49f8dfae8c531de1f5bf5461563ee98766b0ebc86a077de2c0dce89ce');
INSERT INTO "records" VALUES('J7PD337P',52,'NOISY','control_read','f54a4d9371bb39ad5fdc80b002ac32f579de4b3531216bf5e9aafc11c20d510a');
INSERT INTO "records" VALUES('J7PD337P',53,'NOISY','control_read','f1226ceac7cba5d81e9cb6e5073145b6acc5dc216de749555194630f4b33697c');
INSERT INTO "records" VALUES('J7PD337P',54,'NOISY','control_read','8252e7d137541d368469065e8e948342f98deadcdfaf31d7777a43e8dd28be07');
INSERT INTO "records" VALUES('J7PD337P',55,'NOISY','control_read','a1ec3d629d1ec94aa827f64d4294585c6d55a5cee5a12f5014275cb388a9515b');
INSERT INTO "records" VALUES('J7PD337P',56,'NOISY','stage_planned','edfb738c5912a0b6c506e90f2446e17b5da62e6735bdd487779ea560f0e76ff4');
INSERT INTO "records" VALUES('J7PD337P',57,'NOISY','pool_read','52504d8b72db59defab9dbfbcda0e2ba48e75d92749d215c39946e33022eb817');
INSERT INTO "records" VALUES('J7PD337P',58,'NOISY','stage_planned','fcc10009c2a2112ee88e9e90c13f8e2b43990d15c24467b7e01dbd502c61eb26');
INSERT INTO "records" VALUES('J7PD337P',59,'NOISY','pool_read','6f05c0454c0015a34959728a58072e0355debccfa5e2c77eba306a2fcb69064a');
INSERT INTO "records" VALUES('J7PD337P',60,'NOISY','stage_planned','677f03a480e036f18fe7224913e9bb3e53bb029a77429baffad4b0aa1a2ae134');
INSERT INTO "records" VALUES('J7PD337P',61,'NOISY','pool_read','0a908e0c7c6a00d35c9bf022a51fb9c7615e57e24eef88bb53987d9723a6e5c5');
INSERT INTO "records" VALUES('J7PD337P',62,'NOISY','stage_planned','1bd6698b02b571416fc38a9f665bc7ca28030f2ae472c5e75a23c318b31c30c4');
INSERT INTO "records" VALUES('J7PD337P',63,'NOISY','pool_read','534072083d85fb829ebab9367e1cef5b5e4b679cae498e653a505b897479a6c0');
INSERT INTO "records" VALUES('J7PD337P',64,'NOISY','stage_planned','65847f1ed7991fc435f03771e3bc299ecfa939662b1ce3cac60f075126ff4975');
INSERT INTO "records" VALUES('J7PD337P',65,'NOISY','pool_read','cd300335660da7459e6a34d9f262c12237378e570a239d67978b57df194e1dd3');
INSERT INTO "records" VALUES('J7PD337P',66,'NOISY','stage_planned','cf533082bc481f7505eef1d84bdc7772439fdc4aea276a1833a87ba671e6bfa0');
INSERT INTO "records" VALUES('J7PD337P',67,'NOISY','pool_read','35e21a3b29d2eae96571561ddee17f43effd2ab023a7b151efabe1ba841a8a22');
INSERT INTO "records" VALUES('J7PD337P',68,'NOISY','stage_planned','8e8cdef10ec70ca4130b7313c0a6e43a3d9c3e0b5cf37cd184a1a97744926488');
INSERT INTO "records" VALUES('J7PD337P',69,'NOISY','pool_read','2d0553101a6a783f729231f3772d90b032bca57e503c65c4ef63860c7df7b8f2');
INSERT INTO "records" VALUES('J7PD337P',70,'NOISY','control_read','1c4db13e8c181ac8312d82af50b4b488af76d17b17fae05fdf357ed2d6ebd019');
INSERT INTO "records" VALUES('J7PD337P',71,'NOISY','control_read','88191be6308ab5bc94702ef5677bdda6537c933413fc2ce6544377a35adecec4');
INSERT INTO "records" VALUES('J7PD337P',72,'NOISY','control_read','056e232aca6f26518d3bec1178f021073e54951b0b5674cc17fdf3aabaa77515');
INSERT INTO "records" VALUES('J7PD337P',73,'NOISY','control_read','6fd6759d59ba8a70b15d746cfbf185969fcddb2e41116359d562c54855a694a3');
INSERT INTO "records" VALUES('J7PD337P',74,'NOISY','load_judged','e5c365bb82e81c58119e3b67f484cecea24a07d9baa0f134a22c9a12b87a4b14');
INSERT INTO "records" VALUES('J7PD337P',75,'NOISY','run_completed','3bfa17daeefb1a4f52dbf824495a6a606b0294f4df974d3bf8896318228f11b5');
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
INSERT INTO "rig_checked" VALUES('J7PD337P',40,'2026-03-03T09:00:00.000000+00:00','bench-1',0,'day-shift',NULL,'{"name":"bench-1","driver":"modbus","port":"COM3","baud":9600,"framing":"8N1","flow_control":"none","echo":false,"timeout_ms":null,"sockets":4,"reference_socket":5,"disabled_sockets":[],"columns":null,"settle_ms":40,"tries":3,"simulated":false,"table":{}}');
CREATE TABLE run_completed (
	chain TEXT NOT NULL, 
	seq BIGINT NOT NULL, 
	run TEXT, 
	at TEXT, 
	PRIMARY KEY (chain, seq)
)
 WITHOUT ROWID

;
INSERT INTO "run_completed" VALUES('J7PD337P',20,'GOOD','2026-03-02T08:00:18.000000+00:00');
INSERT INTO "run_completed" VALUES('J7PD337P',38,'HELD','2026-03-03T08:00:12.000000+00:00');
INSERT INTO "run_completed" VALUES('J7PD337P',49,'VOID','2026-03-04T08:00:08.000000+00:00');
INSERT INTO "run_completed" VALUES('J7PD337P',75,'NOISY','2026-12-21T07:14:16.579300+00:00');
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
INSERT INTO "run_resumed" VALUES('J7PD337P',26,'HELD','2026-03-03T08:00:00.005000+00:00','night-shift','1.0.0','{"name":"bench-1","driver":"modbus","port":"COM3","baud":9600,"framing":"8N1","flow_control":"none","echo":false,"timeout_ms":null,"sockets":4,"reference_socket":5,"disabled_sockets":[],"columns":null,"settle_ms":40,"tries":3,"simulated":false,"table":{}}');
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
INSERT INTO "run_started" VALUES('J7PD337P',2,'GOOD','2026-03-02T08:00:00.000000+00:00','bulb','L1','day-shift','bench-1',0,6,'7','1.0.0',1,0.05,'{"product":"bulb","defect_rate":0.05,"learn":true,"max_stages":null,"max_pool":null,"design":null,"layout":"random","confirm_rejects":true,"test_seconds":1.0,"stage_seconds":0.0,"sensitivity":1.0,"specificity":1.0,"max_escape_rate":0.01,"max_false_reject_rate":0.001,"serial_pattern":null}','{"name":"bench-1","driver":"modbus","port":"COM3","baud":9600,"framing":"8N1","flow_control":"none","echo":false,"timeout_ms":null,"sockets":4,"reference_socket":5,"disabled_sockets":[],"columns":null,"settle_ms":40,"tries":3,"simulated":false,"table":{}}');
INSERT INTO "run_started" VALUES('J7PD337P',21,'HELD','2026-03-03T08:00:00.000000+00:00','bulb','L2','day-shift','bench-1',0,3,'7','1.0.0',1,0.05,'{"product":"bulb","defect_rate":0.05,"learn":true,"max_stages":null,"max_pool":null,"design":null,"layout":"random","confirm_rejects":true,"test_seconds":1.0,"stage_seconds":0.0,"sensitivity":1.0,"specificity":1.0,"max_escape_rate":0.01,"max_false_reject_rate":0.001,"serial_pattern":null}','{"name":"bench-1","driver":"modbus","port":"COM3","baud":9600,"framing":"8N1","flow_control":"none","echo":false,"timeout_ms":null,"sockets":4,"reference_socket":5,"disabled_sockets":[],"columns":null,"settle_ms":40,"tries":3,"simulated":false,"table":{}}');
INSERT INTO "run_started" VALUES('J7PD337P',41,'VOID','2026-03-04T08:00:00.000000+00:00','bulb','L3','day-shift','bench-1',0,2,'7','1.0.0',1,0.05,'{"product":"bulb","defect_rate":0.05,"learn":true,"max_stages":null,"max_pool":null,"design":null,"layout":"random","confirm_rejects":true,"test_seconds":1.0,"stage_seconds":0.0,"sensitivity":1.0,"specificity":1.0,"max_escape_rate":0.01,"max_false_reject_rate":0.001,"serial_pattern":null}','{"name":"bench-1","driver":"modbus","port":"COM3","baud":9600,"framing":"8N1","flow_control":"none","echo":false,"timeout_ms":null,"sockets":4,"reference_socket":5,"disabled_sockets":[],"columns":null,"settle_ms":40,"tries":3,"simulated":false,"table":{}}');
INSERT INTO "run_started" VALUES('J7PD337P',51,'NOISY','2026-12-21T07:14:16.541599+00:00',NULL,NULL,'day-shift','sim',1,5,'1','1.0.0',1,0.1,'{"product":null,"defect_rate":0.1,"learn":false,"max_stages":null,"max_pool":null,"design":null,"layout":"random","confirm_rejects":true,"test_seconds":1.0,"stage_seconds":0.0,"sensitivity":0.95,"specificity":0.98,"max_escape_rate":0.01,"max_false_reject_rate":0.001,"serial_pattern":null}','{"name":"sim","driver":"sim","port":null,"baud":9600,"framing":"8N1","flow_control":"none","echo":false,"timeout_ms":null,"sockets":5,"reference_socket":null,"disabled_sockets":[],"columns":null,"settle_ms":0.0,"tries":3,"simulated":false,"table":{"defect_rate":0.1,"sensitivity":0.95,"specificity":0.98,"loads_itself":true,"seed":1,"defective_serials":["P2"]}}');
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
INSERT INTO "run_stopped" VALUES('J7PD337P',25,'HELD','2026-03-03T08:00:00.004000+00:00','bench-1: relay board 2 did not answer');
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
INSERT INTO "run_voided" VALUES('J7PD337P',50,'VOID','2026-03-04T09:00:00.000000+00:00','quality','wrong recipe');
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
INSERT INTO "stage_planned" VALUES('J7PD337P',5,'GOOD','2026-03-02T08:00:03.000000+00:00',1,1);
INSERT INTO "stage_planned" VALUES('J7PD337P',7,'GOOD','2026-03-02T08:00:05.000000+00:00',1,2);
INSERT INTO "stage_planned" VALUES('J7PD337P',15,'GOOD','2026-03-02T08:00:13.000000+00:00',2,3);
INSERT INTO "stage_planned" VALUES('J7PD337P',22,'HELD','2026-03-03T08:00:00.001000+00:00',1,1);
INSERT INTO "stage_planned" VALUES('J7PD337P',29,'HELD','2026-03-03T08:00:03.000000+00:00',1,2);
INSERT INTO "stage_planned" VALUES('J7PD337P',31,'HELD','2026-03-03T08:00:05.000000+00:00',1,3);
INSERT INTO "stage_planned" VALUES('J7PD337P',44,'VOID','2026-03-04T08:00:03.000000+00:00',1,1);
INSERT INTO "stage_planned" VALUES('J7PD337P',56,'NOISY','2026-12-21T07:14:16.566816+00:00',1,1);
INSERT INTO "stage_planned" VALUES('J7PD337P',58,'NOISY','2026-12-21T07:14:16.568164+00:00',1,2);
INSERT INTO "stage_planned" VALUES('J7PD337P',60,'NOISY','2026-12-21T07:14:16.569340+00:00',1,3);
INSERT INTO "stage_planned" VALUES('J7PD337P',62,'NOISY','2026-12-21T07:14:16.570336+00:00',1,4);
INSERT INTO "stage_planned" VALUES('J7PD337P',64,'NOISY','2026-12-21T07:14:16.571289+00:00',1,5);
INSERT INTO "stage_planned" VALUES('J7PD337P',66,'NOISY','2026-12-21T07:14:16.572235+00:00',1,6);
INSERT INTO "stage_planned" VALUES('J7PD337P',68,'NOISY','2026-12-21T07:14:16.573328+00:00',1,7);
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
WHERE NOT EXISTS (SELECT 1 FROM pool_read e
                  WHERE e.run = t.run AND e.pool = t.pool AND e.seq > t.seq);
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
