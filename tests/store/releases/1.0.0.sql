-- head 8df2c5397988a7b6a9d6dbe4b0b8c2bdac26e84e77094382ffdca746352a9020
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
INSERT INTO "chain_started" VALUES('MESG8VV2',1,'2026-12-21T09:32:54.046284+00:00','line-2',NULL,NULL);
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
INSERT INTO "control_read" VALUES('MESG8VV2',3,'GOOD','2026-03-02T08:00:01.000000+00:00',1,'empty pool',0,1,NULL);
INSERT INTO "control_read" VALUES('MESG8VV2',4,'GOOD','2026-03-02T08:00:02.000000+00:00',1,'reference socket',0,0,NULL);
INSERT INTO "control_read" VALUES('MESG8VV2',12,'GOOD','2026-03-02T08:00:10.000000+00:00',1,'empty pool',1,1,NULL);
INSERT INTO "control_read" VALUES('MESG8VV2',13,'GOOD','2026-03-02T08:00:11.000000+00:00',1,'reference socket',1,0,NULL);
INSERT INTO "control_read" VALUES('MESG8VV2',17,'GOOD','2026-03-02T08:00:15.000000+00:00',2,'empty pool',1,1,NULL);
INSERT INTO "control_read" VALUES('MESG8VV2',18,'GOOD','2026-03-02T08:00:16.000000+00:00',2,'reference socket',1,0,NULL);
INSERT INTO "control_read" VALUES('MESG8VV2',27,'HELD','2026-03-03T08:00:01.000000+00:00',1,'empty pool',0,1,NULL);
INSERT INTO "control_read" VALUES('MESG8VV2',28,'HELD','2026-03-03T08:00:02.000000+00:00',1,'reference socket',0,0,NULL);
INSERT INTO "control_read" VALUES('MESG8VV2',35,'HELD','2026-03-03T08:00:09.000000+00:00',1,'empty pool',1,1,NULL);
INSERT INTO "control_read" VALUES('MESG8VV2',36,'HELD','2026-03-03T08:00:10.000000+00:00',1,'reference socket',1,0,NULL);
INSERT INTO "control_read" VALUES('MESG8VV2',42,'VOID','2026-03-04T08:00:01.000000+00:00',1,'empty pool',0,1,NULL);
INSERT INTO "control_read" VALUES('MESG8VV2',43,'VOID','2026-03-04T08:00:02.000000+00:00',1,'reference socket',0,0,NULL);
INSERT INTO "control_read" VALUES('MESG8VV2',46,'VOID','2026-03-04T08:00:05.000000+00:00',1,'empty pool',1,1,NULL);
INSERT INTO "control_read" VALUES('MESG8VV2',47,'VOID','2026-03-04T08:00:06.000000+00:00',1,'reference socket',1,0,NULL);
INSERT INTO "control_read" VALUES('MESG8VV2',52,'NOISY','2026-12-21T09:32:54.098438+00:00',1,'empty pool',0,1,NULL);
INSERT INTO "control_read" VALUES('MESG8VV2',53,'NOISY','2026-12-21T09:32:54.099912+00:00',1,'empty pool',0,1,NULL);
INSERT INTO "control_read" VALUES('MESG8VV2',54,'NOISY','2026-12-21T09:32:54.100927+00:00',1,'supply off',0,0,NULL);
INSERT INTO "control_read" VALUES('MESG8VV2',55,'NOISY','2026-12-21T09:32:54.103588+00:00',1,'supply off',0,0,NULL);
INSERT INTO "control_read" VALUES('MESG8VV2',70,'NOISY','2026-12-21T09:32:54.143514+00:00',1,'empty pool',1,1,NULL);
INSERT INTO "control_read" VALUES('MESG8VV2',71,'NOISY','2026-12-21T09:32:54.145497+00:00',1,'empty pool',1,1,NULL);
INSERT INTO "control_read" VALUES('MESG8VV2',72,'NOISY','2026-12-21T09:32:54.147343+00:00',1,'supply off',1,0,NULL);
INSERT INTO "control_read" VALUES('MESG8VV2',73,'NOISY','2026-12-21T09:32:54.149093+00:00',1,'supply off',1,0,NULL);
CREATE TABLE faulty_sockets (
	chain TEXT NOT NULL, 
	seq BIGINT NOT NULL, 
	socket INTEGER NOT NULL, 
	fault TEXT NOT NULL, 
	PRIMARY KEY (chain, seq, socket, fault)
)
 WITHOUT ROWID

;
INSERT INTO "faulty_sockets" VALUES('MESG8VV2',40,3,'stuck closed');
CREATE TABLE heads (
	chain TEXT NOT NULL, 
	seq BIGINT, 
	hash TEXT, 
	PRIMARY KEY (chain)
)
 WITHOUT ROWID

;
INSERT INTO "heads" VALUES('MESG8VV2',75,'8df2c5397988a7b6a9d6dbe4b0b8c2bdac26e84e77094382ffdca746352a9020');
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
INSERT INTO "hold_settled" VALUES('MESG8VV2',39,'HELD','2026-03-03T09:00:00.000000+00:00',0,'PASS','quality','sound on the curve tracer');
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
INSERT INTO "judgements" VALUES('MESG8VV2',14,0,'PASS',NULL);
INSERT INTO "judgements" VALUES('MESG8VV2',14,1,'FAIL',NULL);
INSERT INTO "judgements" VALUES('MESG8VV2',14,2,'PASS',NULL);
INSERT INTO "judgements" VALUES('MESG8VV2',14,3,'PASS',NULL);
INSERT INTO "judgements" VALUES('MESG8VV2',19,4,'PASS',NULL);
INSERT INTO "judgements" VALUES('MESG8VV2',19,5,'PASS',NULL);
INSERT INTO "judgements" VALUES('MESG8VV2',37,0,'HOLD',NULL);
INSERT INTO "judgements" VALUES('MESG8VV2',37,1,'HOLD',NULL);
INSERT INTO "judgements" VALUES('MESG8VV2',37,2,'HOLD',NULL);
INSERT INTO "judgements" VALUES('MESG8VV2',48,0,'PASS',NULL);
INSERT INTO "judgements" VALUES('MESG8VV2',48,1,'PASS',NULL);
INSERT INTO "judgements" VALUES('MESG8VV2',74,0,'PASS',0.0008759);
INSERT INTO "judgements" VALUES('MESG8VV2',74,1,'PASS',0.0004021);
INSERT INTO "judgements" VALUES('MESG8VV2',74,2,'FAIL',0.99993154);
INSERT INTO "judgements" VALUES('MESG8VV2',74,3,'PASS',0.00039863);
INSERT INTO "judgements" VALUES('MESG8VV2',74,4,'PASS',0.00039863);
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
INSERT INTO "load_judged" VALUES('MESG8VV2',14,'GOOD','2026-03-02T08:00:12.000000+00:00',1,0.05,3,1);
INSERT INTO "load_judged" VALUES('MESG8VV2',19,'GOOD','2026-03-02T08:00:17.000000+00:00',2,0.05,2,0);
INSERT INTO "load_judged" VALUES('MESG8VV2',37,'HELD','2026-03-03T08:00:11.000000+00:00',1,0.05,0,0);
INSERT INTO "load_judged" VALUES('MESG8VV2',48,'VOID','2026-03-04T08:00:07.000000+00:00',1,0.05,2,0);
INSERT INTO "load_judged" VALUES('MESG8VV2',74,'NOISY','2026-12-21T09:32:54.151377+00:00',1,0.13,4,1);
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
INSERT INTO "load_voided" VALUES('MESG8VV2',24,'HELD','2026-03-03T08:00:00.003000+00:00',1,'bench-1: relay board 2 did not answer');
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
INSERT INTO "placements" VALUES('MESG8VV2',2,0,'A1',1,1,NULL);
INSERT INTO "placements" VALUES('MESG8VV2',2,1,'A2',1,2,NULL);
INSERT INTO "placements" VALUES('MESG8VV2',2,2,'A3',1,3,NULL);
INSERT INTO "placements" VALUES('MESG8VV2',2,3,'A4',1,4,NULL);
INSERT INTO "placements" VALUES('MESG8VV2',2,4,'A5',2,1,NULL);
INSERT INTO "placements" VALUES('MESG8VV2',2,5,'A6',2,2,NULL);
INSERT INTO "placements" VALUES('MESG8VV2',21,0,'B1',1,1,NULL);
INSERT INTO "placements" VALUES('MESG8VV2',21,1,'B2',1,2,NULL);
INSERT INTO "placements" VALUES('MESG8VV2',21,2,'B3',1,3,NULL);
INSERT INTO "placements" VALUES('MESG8VV2',41,0,'A2',1,1,NULL);
INSERT INTO "placements" VALUES('MESG8VV2',41,1,'C1',1,2,NULL);
INSERT INTO "placements" VALUES('MESG8VV2',51,0,'P0',1,1,0.25);
INSERT INTO "placements" VALUES('MESG8VV2',51,1,'P1',1,2,NULL);
INSERT INTO "placements" VALUES('MESG8VV2',51,2,'P2',1,3,NULL);
INSERT INTO "placements" VALUES('MESG8VV2',51,3,'P3',1,4,NULL);
INSERT INTO "placements" VALUES('MESG8VV2',51,4,'P4',1,5,NULL);
CREATE TABLE planned_pools (
	chain TEXT NOT NULL, 
	seq BIGINT NOT NULL, 
	pool INTEGER NOT NULL, 
	positions TEXT, 
	PRIMARY KEY (chain, seq, pool)
);
INSERT INTO "planned_pools" VALUES('MESG8VV2',5,1,'[0,1,2,3]');
INSERT INTO "planned_pools" VALUES('MESG8VV2',7,2,'[0]');
INSERT INTO "planned_pools" VALUES('MESG8VV2',7,3,'[1]');
INSERT INTO "planned_pools" VALUES('MESG8VV2',7,4,'[2]');
INSERT INTO "planned_pools" VALUES('MESG8VV2',7,5,'[3]');
INSERT INTO "planned_pools" VALUES('MESG8VV2',15,6,'[4,5]');
INSERT INTO "planned_pools" VALUES('MESG8VV2',22,1,'[0,1,2]');
INSERT INTO "planned_pools" VALUES('MESG8VV2',29,2,'[0,1,2]');
INSERT INTO "planned_pools" VALUES('MESG8VV2',31,3,'[0]');
INSERT INTO "planned_pools" VALUES('MESG8VV2',31,4,'[1]');
INSERT INTO "planned_pools" VALUES('MESG8VV2',31,5,'[2]');
INSERT INTO "planned_pools" VALUES('MESG8VV2',44,1,'[0,1]');
INSERT INTO "planned_pools" VALUES('MESG8VV2',56,1,'[0,1,2,3,4]');
INSERT INTO "planned_pools" VALUES('MESG8VV2',58,2,'[0]');
INSERT INTO "planned_pools" VALUES('MESG8VV2',60,3,'[0,1]');
INSERT INTO "planned_pools" VALUES('MESG8VV2',62,4,'[2]');
INSERT INTO "planned_pools" VALUES('MESG8VV2',64,5,'[2]');
INSERT INTO "planned_pools" VALUES('MESG8VV2',66,6,'[1,3,4]');
INSERT INTO "planned_pools" VALUES('MESG8VV2',68,7,'[3,4]');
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
INSERT INTO "pool_read" VALUES('MESG8VV2',6,'GOOD','2026-03-02T08:00:04.000000+00:00',1,0,0.0);
INSERT INTO "pool_read" VALUES('MESG8VV2',8,'GOOD','2026-03-02T08:00:06.000000+00:00',2,1,0.25);
INSERT INTO "pool_read" VALUES('MESG8VV2',9,'GOOD','2026-03-02T08:00:07.000000+00:00',3,0,0.0);
INSERT INTO "pool_read" VALUES('MESG8VV2',10,'GOOD','2026-03-02T08:00:08.000000+00:00',4,1,0.25);
INSERT INTO "pool_read" VALUES('MESG8VV2',11,'GOOD','2026-03-02T08:00:09.000000+00:00',5,1,0.25);
INSERT INTO "pool_read" VALUES('MESG8VV2',16,'GOOD','2026-03-02T08:00:14.000000+00:00',6,1,0.25);
INSERT INTO "pool_read" VALUES('MESG8VV2',23,'HELD','2026-03-03T08:00:00.002000+00:00',1,1,NULL);
INSERT INTO "pool_read" VALUES('MESG8VV2',30,'HELD','2026-03-03T08:00:04.000000+00:00',2,0,0.0);
INSERT INTO "pool_read" VALUES('MESG8VV2',32,'HELD','2026-03-03T08:00:06.000000+00:00',3,1,0.25);
INSERT INTO "pool_read" VALUES('MESG8VV2',33,'HELD','2026-03-03T08:00:07.000000+00:00',4,1,0.25);
INSERT INTO "pool_read" VALUES('MESG8VV2',34,'HELD','2026-03-03T08:00:08.000000+00:00',5,1,0.25);
INSERT INTO "pool_read" VALUES('MESG8VV2',45,'VOID','2026-03-04T08:00:04.000000+00:00',1,1,0.25);
INSERT INTO "pool_read" VALUES('MESG8VV2',57,'NOISY','2026-12-21T09:32:54.108456+00:00',1,0,NULL);
INSERT INTO "pool_read" VALUES('MESG8VV2',59,'NOISY','2026-12-21T09:32:54.111636+00:00',2,1,NULL);
INSERT INTO "pool_read" VALUES('MESG8VV2',61,'NOISY','2026-12-21T09:32:54.114798+00:00',3,1,NULL);
INSERT INTO "pool_read" VALUES('MESG8VV2',63,'NOISY','2026-12-21T09:32:54.118207+00:00',4,0,NULL);
INSERT INTO "pool_read" VALUES('MESG8VV2',65,'NOISY','2026-12-21T09:32:54.121252+00:00',5,0,NULL);
INSERT INTO "pool_read" VALUES('MESG8VV2',67,'NOISY','2026-12-21T09:32:54.124089+00:00',6,1,NULL);
INSERT INTO "pool_read" VALUES('MESG8VV2',69,'NOISY','2026-12-21T09:32:54.130831+00:00',7,1,NULL);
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
INSERT INTO "records" VALUES('MESG8VV2',1,NULL,'chain_started','3af163bb77a614e12e3f1cc9eb7f222c544fbb984a5084d24b508fe2dceb082f');
INSERT INTO "records" VALUES('MESG8VV2',2,'GOOD','run_started','1bf011d01673fc382b4621af555379189c75d44ccd0635f7f86800c639a33cc3');
INSERT INTO "records" VALUES('MESG8VV2',3,'GOOD','control_read','42d2e2b2f7f2d04e5756f5b9b5d31fbdc384f85a237b6da906b4cc88b11287be');
INSERT INTO "records" VALUES('MESG8VV2',4,'GOOD','control_read','f7ae73eadc12f56871748616a0239598a669903ed494df42063e7c1f91bdc3bc');
INSERT INTO "records" VALUES('MESG8VV2',5,'GOOD','stage_planned','0b50f2568c2355be916c8ee79a7c97f98284596996ea2e17c000fbc066a4415f');
INSERT INTO "records" VALUES('MESG8VV2',6,'GOOD','pool_read','dea9c3f68cbb2ecd005d8368d5e6ac098a7066c261a3da3b08b926272e6bde76');
INSERT INTO "records" VALUES('MESG8VV2',7,'GOOD','stage_planned','4c09e19b73107c73689670a5dcdce3dd404a9bad59b99d9d187fd7f93dd0744e');
INSERT INTO "records" VALUES('MESG8VV2',8,'GOOD','pool_read','ac569abfbcddbced5b303e790a06630bfddc234ffdab6ce01b6834a4976088a3');
INSERT INTO "records" VALUES('MESG8VV2',9,'GOOD','pool_read','a8f982d1bb0adbe28cb8d50ea74d140c19b47d1746befcb408273b8193da9dd8');
INSERT INTO "records" VALUES('MESG8VV2',10,'GOOD','pool_read','6b9536bf0520e11e151bcc9eba4c3b46f7828d04bce5b9bfee5f4173bab792d8');
INSERT INTO "records" VALUES('MESG8VV2',11,'GOOD','pool_read','730a0843637de132b22075a5bd2859e714774e538b645b59219cbdc92ee13246');
INSERT INTO "records" VALUES('MESG8VV2',12,'GOOD','control_read','88708753c957c47e7fa392ed2d6de51f54364ec55073416c91e12e75e99968b7');
INSERT INTO "records" VALUES('MESG8VV2',13,'GOOD','control_read','7c955b6a1bc215d431257a25d09401b94b7a57fdf9459c9026d694574246f1a3');
INSERT INTO "records" VALUES('MESG8VV2',14,'GOOD','load_judged','44c802d5f5865c8e629abda7e651055dba209a2ae55d654ae2e3135579f9abcb');
INSERT INTO "records" VALUES('MESG8VV2',15,'GOOD','stage_planned','12b301713bb7e4d74c5a4ead0a69033a83831727359a280b65b3cbd1a6082260');
INSERT INTO "records" VALUES('MESG8VV2',16,'GOOD','pool_read','91072abedf99a46665f54ae0fdd481b0688ec2b410adc0c44c2b95724edc4f1b');
INSERT INTO "records" VALUES('MESG8VV2',17,'GOOD','control_read','2473087e6cda9427b33e7f6f90bf4bf1dbf0294bc4480a7f0213f7c7c5015f6e');
INSERT INTO "records" VALUES('MESG8VV2',18,'GOOD','control_read','61bd879aae0eb79f1a1ff0b3ef3b2321c535c28df9e419862a30d13beeafe85b');
INSERT INTO "records" VALUES('MESG8VV2',19,'GOOD','load_judged','04ebc2eb1b0b55a8acfcf699b052316c56713f4b18ffd0844402c2d9ceadcf8a');
INSERT INTO "records" VALUES('MESG8VV2',20,'GOOD','run_completed','6e067703a454d31447da97bed7cd869cf6abb21e4fe6a1ad2e9ae433d1263239');
INSERT INTO "records" VALUES('MESG8VV2',21,'HELD','run_started','ec6b41e0b3c1c056e01d38b10211cbcc3bbc651f4dbad6a93299dc592192b1c0');
INSERT INTO "records" VALUES('MESG8VV2',22,'HELD','stage_planned','55ecdd62ae022981d8a385e74cd10713a162b809a619213360ce84030953b2a7');
INSERT INTO "records" VALUES('MESG8VV2',23,'HELD','pool_read','0d24321d1aec9f3e1b0e5882c94a04c55c18ae338ac3008fb5fc2251e29c95ff');
INSERT INTO "records" VALUES('MESG8VV2',24,'HELD','load_voided','50662de5d744cff405c5630843ae58c581b7f130e095badede4484683e39092b');
INSERT INTO "records" VALUES('MESG8VV2',25,'HELD','run_stopped','4071d327b8cbc0aa5257d3f0181e4546bdd18692d90ea55966d2df191369ebe7');
INSERT INTO "records" VALUES('MESG8VV2',26,'HELD','run_resumed','3144dbd92852894fa1f9e2f5640433454e14893d4572faf19d2e664195a938e3');
INSERT INTO "records" VALUES('MESG8VV2',27,'HELD','control_read','d6aa779841642c03b7c246409ec06deaecd71c1c3ef5ce3f05895e3f3ddf35ae');
INSERT INTO "records" VALUES('MESG8VV2',28,'HELD','control_read','ab9e1acb99bcfdb2595573b9634f72a4988574647a160b2d90d03b02609c728c');
INSERT INTO "records" VALUES('MESG8VV2',29,'HELD','stage_planned','966ba93df0600ec42b731d172c8e1885dc9c60e925ae4fea4916476460545261');
INSERT INTO "records" VALUES('MESG8VV2',30,'HELD','pool_read','c744e2bac3d50541402612650442b68e4edfba85402f37fa8795985966c13ee9');
INSERT INTO "records" VALUES('MESG8VV2',31,'HELD','stage_planned','9e3fe8180daf2744e7ceae688681c72474a5b7dcf33ca96acc76a695ce6917e8');
INSERT INTO "records" VALUES('MESG8VV2',32,'HELD','pool_read','c9fbe51d10107d59765f1684bf5a0e685e6e9587d952860914264af9c5c7749d');
INSERT INTO "records" VALUES('MESG8VV2',33,'HELD','pool_read','85d97e2de90c37f4bca54bd9afef903d72300f1435fd222a482c4aa52fcaa62a');
INSERT INTO "records" VALUES('MESG8VV2',34,'HELD','pool_read','212cc447eaab43965b9182671a762dd3eaf756419567f04f867a0d461bf12aed');
INSERT INTO "records" VALUES('MESG8VV2',35,'HELD','control_read','b6c3370021d4b73040824724cc68c61ed1b0d40fc4466d7dc82a3a71db447b43');
INSERT INTO "records" VALUES('MESG8VV2',36,'HELD','control_read','c2bd98749b9381a995997b18860478d2649256b64973f3e094afa8434d2e779a');
INSERT INTO "records" VALUES('MESG8VV2',37,'HELD','load_judged','647e00f2d0c3ac11cd773bb8bb23a4c022c4c32d28348119cae4b3a602b6eb32');
INSERT INTO "records" VALUES('MESG8VV2',38,'HELD','run_completed','41cdb18ab900ed02877a90b4e6a802ca62c92e0137efc32b489782c97ad6093e');
INSERT INTO "records" VALUES('MESG8VV2',39,'HELD','hold_settled','64a369d1565d22d9621a5f7c11355e2a43f3ff7fb46774dc4ac8dcc61b667469');
INSERT INTO "records" VALUES('MESG8VV2',40,NULL,'rig_checked','025429eb32e0ed9a68c4ccabcac1ac6d0fb80eef4ea60ba7610a407edacb4b36');
INSERT INTO "records" VALUES('MESG8VV2',41,'VOID','run_started','06309f85076ee1048c310b45e6c0b44be06bbc7d87f941330fb950a92dfe681c');
INSERT INTO "records" VALUES('MESG8VV2',42,'VOID','control_read','b952225feaa5b3e1690e243fbc97d0fcf92700cbf940890f07e203752d6d5e4a');
INSERT INTO "records" VALUES('MESG8VV2',43,'VOID','control_read','a9a7c5246d490fa6cd2c69052b6c37a28aa6e02d9475f2291b48d81adb89cc68');
INSERT INTO "records" VALUES('MESG8VV2',44,'VOID','stage_planned','9c4ea3def0302d1e6dde75491f7cfac40c9fe9fe2c758a445914526c555d7ac2');
INSERT INTO "records" VALUES('MESG8VV2',45,'VOID','pool_read','7fafc3810d6481191c88ce99671962247502b88f09275cd9605f3428fb44d46d');
INSERT INTO "records" VALUES('MESG8VV2',46,'VOID','control_read','81b47c830c6f3c97e5fcee8b2186f2c51593eec8134cc6b23d43dde2a83975f1');
INSERT INTO "records" VALUES('MESG8VV2',47,'VOID','control_read','b5a0fb5d57426369973e0252f0e6c0d225f924196e4b60c740e029f102a19513');
INSERT INTO "records" VALUES('MESG8VV2',48,'VOID','load_judged','6abb2fb20df3c3224f89e51d79b71f1ef50f98ae58e60844d0b258f5154181cd');
INSERT INTO "records" VALUES('MESG8VV2',49,'VOID','run_completed','7dbf37b7142461d7b889155ed9fe6f53675936bb4060548c11fda299deebe000');
INSERT INTO "records" VALUES('MESG8VV2',50,'VOID','run_voided','69fb7ee793cf9a2be5608cacf5f90eadcb9b4c256aa9baad4df876573dd4a4cf');
INSERT INTO "records" VALUES('MESG8VV2',51,'NOISY','run_started','7c092c0d9d39fb1f04b2e154a1cd76270728d85d92c85119c10ec6822c1de62f');
INSERT INTO "records" VALUES('MESG8VV2',52,'NOISY','control_read','577d8e7ec3c280c9ddf470f4b7ed87deb0aa8390835220a079b08b1f996b65ce');
INSERT INTO "records" VALUES('MESG8VV2',53,'NOISY','control_read','6d21618e8abcf1c15f1f96f00258b2e84cd0c1b6956355a0ea633b23787e3df9');
INSERT INTO "records" VALUES('MESG8VV2',54,'NOISY','control_read','5ea4ce8cbbe5b7d084c986426a168e565399df134a3ccfc6f99cdab14bdc58a7');
INSERT INTO "records" VALUES('MESG8VV2',55,'NOISY','control_read','bd8fc70271a1ccbe12d0896497b9112afee39124f721b9ca7a81e4030e246d33');
INSERT INTO "records" VALUES('MESG8VV2',56,'NOISY','stage_planned','92cd85ec9bbc649ccdf36bfe765fba9e7a21377e68b7e73bd8387c649cc84818');
INSERT INTO "records" VALUES('MESG8VV2',57,'NOISY','pool_read','2a04c26ac6bf26963b756b9429a9cd2cfaef9452af69f995c81f1a566b904f03');
INSERT INTO "records" VALUES('MESG8VV2',58,'NOISY','stage_planned','34041834167831b758f93d0e5fab858b62887a16603c0fa7fb2f26bc194a98dd');
INSERT INTO "records" VALUES('MESG8VV2',59,'NOISY','pool_read','46a25f790659cb8fad3b66be1aeee4134033d991ed1f867c466e051d88393421');
INSERT INTO "records" VALUES('MESG8VV2',60,'NOISY','stage_planned','17ec6f42e729364a4027559374cf5c350a1d71aa13f02439b45f1b3423ac774f');
INSERT INTO "records" VALUES('MESG8VV2',61,'NOISY','pool_read','68b72f73e4a32082b05be11c606afa403c399895ef57968a16d3dce30e21e1bf');
INSERT INTO "records" VALUES('MESG8VV2',62,'NOISY','stage_planned','7e03843e5e6948f2e45120b298ddeb8e7fd6007bfd83fe66c1a9b2f9f97f0af6');
INSERT INTO "records" VALUES('MESG8VV2',63,'NOISY','pool_read','76570fccb1dece5fef717667bc38c1cfd164deb4a34042d1ab32a7489bc1810d');
INSERT INTO "records" VALUES('MESG8VV2',64,'NOISY','stage_planned','bc1308df0712e9f5785c548477eaed476676b272c3b19f2735e5fefe29cb9764');
INSERT INTO "records" VALUES('MESG8VV2',65,'NOISY','pool_read','ab0fcd16b31489e97e9b52600c1682e10a5bd67b45cf9bb036ee4a081b8470c5');
INSERT INTO "records" VALUES('MESG8VV2',66,'NOISY','stage_planned','75294aff220a0b14d75788973eb8be7cf28224942224f6188d4aa841ed4145a6');
INSERT INTO "records" VALUES('MESG8VV2',67,'NOISY','pool_read','5a4b4e476a22b7965ff2a8d1f5d41941bac445a85b549238c7fd4ce1f1673035');
INSERT INTO "records" VALUES('MESG8VV2',68,'NOISY','stage_planned','750cd607983791a9af2c31c797a20ccb6c9c9f9f96939e5b4465f09bbd4a889b');
INSERT INTO "records" VALUES('MESG8VV2',69,'NOISY','pool_read','48813bd595a39be97331714bb6d80fe64075780391a71ae3d13e1b3f431c2c59');
INSERT INTO "records" VALUES('MESG8VV2',70,'NOISY','control_read','7a62a0b525a58e2f2fb7d76ba1ecb357491f0f89d0061874c5cd95bfd0b3c294');
INSERT INTO "records" VALUES('MESG8VV2',71,'NOISY','control_read','8b05a562b21d1a4d40558c12f2458f9d7ddb2229c7f4e8a92dfe91f7886e6d2e');
INSERT INTO "records" VALUES('MESG8VV2',72,'NOISY','control_read','e886c3e565f69fa73421adeced886057449cb29bd0b061af90fbf9bf372e39ab');
INSERT INTO "records" VALUES('MESG8VV2',73,'NOISY','control_read','edfba5ab9d2d54112f3b251dccb9f5d0588a5902b1e59333c15a1dd1a194c1c6');
INSERT INTO "records" VALUES('MESG8VV2',74,'NOISY','load_judged','1c18a67af946d194b9780d89fbf6ff1ece0a9087bdfcd3a0382194215db640ae');
INSERT INTO "records" VALUES('MESG8VV2',75,'NOISY','run_completed','8df2c5397988a7b6a9d6dbe4b0b8c2bdac26e84e77094382ffdca746352a9020');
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
INSERT INTO "rig_checked" VALUES('MESG8VV2',40,'2026-03-03T09:00:00.000000+00:00','bench-1',0,'day-shift',NULL,'{"name":"bench-1","driver":"modbus","port":"COM3","baud":9600,"framing":"8N1","flow_control":"none","echo":false,"timeout_ms":null,"sockets":4,"reference_socket":5,"disabled_sockets":[],"columns":null,"settle_ms":40,"tries":3,"simulated":false,"table":{}}');
CREATE TABLE run_completed (
	chain TEXT NOT NULL, 
	seq BIGINT NOT NULL, 
	run TEXT, 
	at TEXT, 
	PRIMARY KEY (chain, seq)
)
 WITHOUT ROWID

;
INSERT INTO "run_completed" VALUES('MESG8VV2',20,'GOOD','2026-03-02T08:00:18.000000+00:00');
INSERT INTO "run_completed" VALUES('MESG8VV2',38,'HELD','2026-03-03T08:00:12.000000+00:00');
INSERT INTO "run_completed" VALUES('MESG8VV2',49,'VOID','2026-03-04T08:00:08.000000+00:00');
INSERT INTO "run_completed" VALUES('MESG8VV2',75,'NOISY','2026-12-21T09:32:54.151426+00:00');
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
INSERT INTO "run_resumed" VALUES('MESG8VV2',26,'HELD','2026-03-03T08:00:00.005000+00:00','night-shift','1.0.0','{"name":"bench-1","driver":"modbus","port":"COM3","baud":9600,"framing":"8N1","flow_control":"none","echo":false,"timeout_ms":null,"sockets":4,"reference_socket":5,"disabled_sockets":[],"columns":null,"settle_ms":40,"tries":3,"simulated":false,"table":{}}');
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
INSERT INTO "run_started" VALUES('MESG8VV2',2,'GOOD','2026-03-02T08:00:00.000000+00:00','bulb','L1','day-shift','bench-1',0,6,'7','1.0.0',1,0.05,'{"product":"bulb","defect_rate":0.05,"learn":true,"max_stages":null,"max_pool":null,"design":null,"layout":"random","confirm_rejects":true,"test_seconds":1.0,"stage_seconds":0.0,"sensitivity":1.0,"specificity":1.0,"max_escape_rate":0.01,"max_false_reject_rate":0.001,"serial_pattern":null}','{"name":"bench-1","driver":"modbus","port":"COM3","baud":9600,"framing":"8N1","flow_control":"none","echo":false,"timeout_ms":null,"sockets":4,"reference_socket":5,"disabled_sockets":[],"columns":null,"settle_ms":40,"tries":3,"simulated":false,"table":{}}');
INSERT INTO "run_started" VALUES('MESG8VV2',21,'HELD','2026-03-03T08:00:00.000000+00:00','bulb','L2','day-shift','bench-1',0,3,'7','1.0.0',1,0.05,'{"product":"bulb","defect_rate":0.05,"learn":true,"max_stages":null,"max_pool":null,"design":null,"layout":"random","confirm_rejects":true,"test_seconds":1.0,"stage_seconds":0.0,"sensitivity":1.0,"specificity":1.0,"max_escape_rate":0.01,"max_false_reject_rate":0.001,"serial_pattern":null}','{"name":"bench-1","driver":"modbus","port":"COM3","baud":9600,"framing":"8N1","flow_control":"none","echo":false,"timeout_ms":null,"sockets":4,"reference_socket":5,"disabled_sockets":[],"columns":null,"settle_ms":40,"tries":3,"simulated":false,"table":{}}');
INSERT INTO "run_started" VALUES('MESG8VV2',41,'VOID','2026-03-04T08:00:00.000000+00:00','bulb','L3','day-shift','bench-1',0,2,'7','1.0.0',1,0.05,'{"product":"bulb","defect_rate":0.05,"learn":true,"max_stages":null,"max_pool":null,"design":null,"layout":"random","confirm_rejects":true,"test_seconds":1.0,"stage_seconds":0.0,"sensitivity":1.0,"specificity":1.0,"max_escape_rate":0.01,"max_false_reject_rate":0.001,"serial_pattern":null}','{"name":"bench-1","driver":"modbus","port":"COM3","baud":9600,"framing":"8N1","flow_control":"none","echo":false,"timeout_ms":null,"sockets":4,"reference_socket":5,"disabled_sockets":[],"columns":null,"settle_ms":40,"tries":3,"simulated":false,"table":{}}');
INSERT INTO "run_started" VALUES('MESG8VV2',51,'NOISY','2026-12-21T09:32:54.063170+00:00',NULL,NULL,'day-shift','sim',1,5,'1','1.0.0',1,0.1,'{"product":null,"defect_rate":0.1,"learn":false,"max_stages":null,"max_pool":null,"design":null,"layout":"random","confirm_rejects":true,"test_seconds":1.0,"stage_seconds":0.0,"sensitivity":0.95,"specificity":0.98,"max_escape_rate":0.01,"max_false_reject_rate":0.001,"serial_pattern":null}','{"name":"sim","driver":"sim","port":null,"baud":9600,"framing":"8N1","flow_control":"none","echo":false,"timeout_ms":null,"sockets":5,"reference_socket":null,"disabled_sockets":[],"columns":null,"settle_ms":0.0,"tries":3,"simulated":false,"table":{"defect_rate":0.1,"sensitivity":0.95,"specificity":0.98,"loads_itself":true,"seed":1,"defective_serials":["P2"]}}');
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
INSERT INTO "run_stopped" VALUES('MESG8VV2',25,'HELD','2026-03-03T08:00:00.004000+00:00','bench-1: relay board 2 did not answer');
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
INSERT INTO "run_voided" VALUES('MESG8VV2',50,'VOID','2026-03-04T09:00:00.000000+00:00','quality','wrong recipe');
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
INSERT INTO "stage_planned" VALUES('MESG8VV2',5,'GOOD','2026-03-02T08:00:03.000000+00:00',1,1);
INSERT INTO "stage_planned" VALUES('MESG8VV2',7,'GOOD','2026-03-02T08:00:05.000000+00:00',1,2);
INSERT INTO "stage_planned" VALUES('MESG8VV2',15,'GOOD','2026-03-02T08:00:13.000000+00:00',2,3);
INSERT INTO "stage_planned" VALUES('MESG8VV2',22,'HELD','2026-03-03T08:00:00.001000+00:00',1,1);
INSERT INTO "stage_planned" VALUES('MESG8VV2',29,'HELD','2026-03-03T08:00:03.000000+00:00',1,2);
INSERT INTO "stage_planned" VALUES('MESG8VV2',31,'HELD','2026-03-03T08:00:05.000000+00:00',1,3);
INSERT INTO "stage_planned" VALUES('MESG8VV2',44,'VOID','2026-03-04T08:00:03.000000+00:00',1,1);
INSERT INTO "stage_planned" VALUES('MESG8VV2',56,'NOISY','2026-12-21T09:32:54.106328+00:00',1,1);
INSERT INTO "stage_planned" VALUES('MESG8VV2',58,'NOISY','2026-12-21T09:32:54.109198+00:00',1,2);
INSERT INTO "stage_planned" VALUES('MESG8VV2',60,'NOISY','2026-12-21T09:32:54.112299+00:00',1,3);
INSERT INTO "stage_planned" VALUES('MESG8VV2',62,'NOISY','2026-12-21T09:32:54.115592+00:00',1,4);
INSERT INTO "stage_planned" VALUES('MESG8VV2',64,'NOISY','2026-12-21T09:32:54.119017+00:00',1,5);
INSERT INTO "stage_planned" VALUES('MESG8VV2',66,'NOISY','2026-12-21T09:32:54.122008+00:00',1,6);
INSERT INTO "stage_planned" VALUES('MESG8VV2',68,'NOISY','2026-12-21T09:32:54.124791+00:00',1,7);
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
