-- head 5aa40e9163c8f85569612f54d0150d626c7908c503823aaaba41cd612b1365eb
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
INSERT INTO "chain_started" VALUES('AWN63WY7',1,'2026-12-21T08:06:22.435464+00:00','line-2',NULL,NULL);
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
INSERT INTO "control_read" VALUES('AWN63WY7',3,'GOOD','2026-03-02T08:00:01.000000+00:00',1,'empty pool',0,1,NULL);
INSERT INTO "control_read" VALUES('AWN63WY7',4,'GOOD','2026-03-02T08:00:02.000000+00:00',1,'reference socket',0,0,NULL);
INSERT INTO "control_read" VALUES('AWN63WY7',12,'GOOD','2026-03-02T08:00:10.000000+00:00',1,'empty pool',1,1,NULL);
INSERT INTO "control_read" VALUES('AWN63WY7',13,'GOOD','2026-03-02T08:00:11.000000+00:00',1,'reference socket',1,0,NULL);
INSERT INTO "control_read" VALUES('AWN63WY7',17,'GOOD','2026-03-02T08:00:15.000000+00:00',2,'empty pool',1,1,NULL);
INSERT INTO "control_read" VALUES('AWN63WY7',18,'GOOD','2026-03-02T08:00:16.000000+00:00',2,'reference socket',1,0,NULL);
INSERT INTO "control_read" VALUES('AWN63WY7',27,'HELD','2026-03-03T08:00:01.000000+00:00',1,'empty pool',0,1,NULL);
INSERT INTO "control_read" VALUES('AWN63WY7',28,'HELD','2026-03-03T08:00:02.000000+00:00',1,'reference socket',0,0,NULL);
INSERT INTO "control_read" VALUES('AWN63WY7',35,'HELD','2026-03-03T08:00:09.000000+00:00',1,'empty pool',1,1,NULL);
INSERT INTO "control_read" VALUES('AWN63WY7',36,'HELD','2026-03-03T08:00:10.000000+00:00',1,'reference socket',1,0,NULL);
INSERT INTO "control_read" VALUES('AWN63WY7',42,'VOID','2026-03-04T08:00:01.000000+00:00',1,'empty pool',0,1,NULL);
INSERT INTO "control_read" VALUES('AWN63WY7',43,'VOID','2026-03-04T08:00:02.000000+00:00',1,'reference socket',0,0,NULL);
INSERT INTO "control_read" VALUES('AWN63WY7',46,'VOID','2026-03-04T08:00:05.000000+00:00',1,'empty pool',1,1,NULL);
INSERT INTO "control_read" VALUES('AWN63WY7',47,'VOID','2026-03-04T08:00:06.000000+00:00',1,'reference socket',1,0,NULL);
INSERT INTO "control_read" VALUES('AWN63WY7',52,'NOISY','2026-12-21T08:06:22.458648+00:00',1,'empty pool',0,1,NULL);
INSERT INTO "control_read" VALUES('AWN63WY7',53,'NOISY','2026-12-21T08:06:22.459354+00:00',1,'empty pool',0,1,NULL);
INSERT INTO "control_read" VALUES('AWN63WY7',54,'NOISY','2026-12-21T08:06:22.459898+00:00',1,'supply off',0,0,NULL);
INSERT INTO "control_read" VALUES('AWN63WY7',55,'NOISY','2026-12-21T08:06:22.460478+00:00',1,'supply off',0,0,NULL);
INSERT INTO "control_read" VALUES('AWN63WY7',70,'NOISY','2026-12-21T08:06:22.468985+00:00',1,'empty pool',1,1,NULL);
INSERT INTO "control_read" VALUES('AWN63WY7',71,'NOISY','2026-12-21T08:06:22.469513+00:00',1,'empty pool',1,1,NULL);
INSERT INTO "control_read" VALUES('AWN63WY7',72,'NOISY','2026-12-21T08:06:22.470015+00:00',1,'supply off',1,0,NULL);
INSERT INTO "control_read" VALUES('AWN63WY7',73,'NOISY','2026-12-21T08:06:22.470498+00:00',1,'supply off',1,0,NULL);
CREATE TABLE faulty_sockets (
	chain TEXT NOT NULL, 
	seq BIGINT NOT NULL, 
	socket INTEGER NOT NULL, 
	fault TEXT NOT NULL, 
	PRIMARY KEY (chain, seq, socket, fault)
)
 WITHOUT ROWID

;
INSERT INTO "faulty_sockets" VALUES('AWN63WY7',40,3,'stuck closed');
CREATE TABLE heads (
	chain TEXT NOT NULL, 
	seq BIGINT, 
	hash TEXT, 
	PRIMARY KEY (chain)
)
 WITHOUT ROWID

;
INSERT INTO "heads" VALUES('AWN63WY7',75,'5aa40e9163c8f85569612f54d0150d626c7908c503823aaaba41cd612b1365eb');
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
INSERT INTO "hold_settled" VALUES('AWN63WY7',39,'HELD','2026-03-03T09:00:00.000000+00:00',0,'PASS','quality','sound on the curve tracer');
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
INSERT INTO "judgements" VALUES('AWN63WY7',14,0,'PASS',NULL);
INSERT INTO "judgements" VALUES('AWN63WY7',14,1,'FAIL',NULL);
INSERT INTO "judgements" VALUES('AWN63WY7',14,2,'PASS',NULL);
INSERT INTO "judgements" VALUES('AWN63WY7',14,3,'PASS',NULL);
INSERT INTO "judgements" VALUES('AWN63WY7',19,4,'PASS',NULL);
INSERT INTO "judgements" VALUES('AWN63WY7',19,5,'PASS',NULL);
INSERT INTO "judgements" VALUES('AWN63WY7',37,0,'HOLD',NULL);
INSERT INTO "judgements" VALUES('AWN63WY7',37,1,'HOLD',NULL);
INSERT INTO "judgements" VALUES('AWN63WY7',37,2,'HOLD',NULL);
INSERT INTO "judgements" VALUES('AWN63WY7',48,0,'PASS',NULL);
INSERT INTO "judgements" VALUES('AWN63WY7',48,1,'PASS',NULL);
INSERT INTO "judgements" VALUES('AWN63WY7',74,0,'PASS',0.00088865);
INSERT INTO "judgements" VALUES('AWN63WY7',74,1,'PASS',0.00040335);
INSERT INTO "judgements" VALUES('AWN63WY7',74,2,'FAIL',0.9999302);
INSERT INTO "judgements" VALUES('AWN63WY7',74,3,'PASS',0.00040506);
INSERT INTO "judgements" VALUES('AWN63WY7',74,4,'PASS',0.00040506);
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
INSERT INTO "load_judged" VALUES('AWN63WY7',14,'GOOD','2026-03-02T08:00:12.000000+00:00',1,0.05,3,1);
INSERT INTO "load_judged" VALUES('AWN63WY7',19,'GOOD','2026-03-02T08:00:17.000000+00:00',2,0.05,2,0);
INSERT INTO "load_judged" VALUES('AWN63WY7',37,'HELD','2026-03-03T08:00:11.000000+00:00',1,0.05,0,0);
INSERT INTO "load_judged" VALUES('AWN63WY7',48,'VOID','2026-03-04T08:00:07.000000+00:00',1,0.05,2,0);
INSERT INTO "load_judged" VALUES('AWN63WY7',74,'NOISY','2026-12-21T08:06:22.471426+00:00',1,0.13,4,1);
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
INSERT INTO "load_voided" VALUES('AWN63WY7',24,'HELD','2026-03-03T08:00:00.003000+00:00',1,'bench-1: relay board 2 did not answer');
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
INSERT INTO "placements" VALUES('AWN63WY7',2,0,'A1',1,1,NULL);
INSERT INTO "placements" VALUES('AWN63WY7',2,1,'A2',1,2,NULL);
INSERT INTO "placements" VALUES('AWN63WY7',2,2,'A3',1,3,NULL);
INSERT INTO "placements" VALUES('AWN63WY7',2,3,'A4',1,4,NULL);
INSERT INTO "placements" VALUES('AWN63WY7',2,4,'A5',2,1,NULL);
INSERT INTO "placements" VALUES('AWN63WY7',2,5,'A6',2,2,NULL);
INSERT INTO "placements" VALUES('AWN63WY7',21,0,'B1',1,1,NULL);
INSERT INTO "placements" VALUES('AWN63WY7',21,1,'B2',1,2,NULL);
INSERT INTO "placements" VALUES('AWN63WY7',21,2,'B3',1,3,NULL);
INSERT INTO "placements" VALUES('AWN63WY7',41,0,'A2',1,1,NULL);
INSERT INTO "placements" VALUES('AWN63WY7',41,1,'C1',1,2,NULL);
INSERT INTO "placements" VALUES('AWN63WY7',51,0,'P0',1,1,0.25);
INSERT INTO "placements" VALUES('AWN63WY7',51,1,'P1',1,2,NULL);
INSERT INTO "placements" VALUES('AWN63WY7',51,2,'P2',1,3,NULL);
INSERT INTO "placements" VALUES('AWN63WY7',51,3,'P3',1,4,NULL);
INSERT INTO "placements" VALUES('AWN63WY7',51,4,'P4',1,5,NULL);
CREATE TABLE planned_pools (
	chain TEXT NOT NULL, 
	seq BIGINT NOT NULL, 
	pool INTEGER NOT NULL, 
	positions TEXT, 
	PRIMARY KEY (chain, seq, pool)
);
INSERT INTO "planned_pools" VALUES('AWN63WY7',5,1,'[0,1,2,3]');
INSERT INTO "planned_pools" VALUES('AWN63WY7',7,2,'[0]');
INSERT INTO "planned_pools" VALUES('AWN63WY7',7,3,'[1]');
INSERT INTO "planned_pools" VALUES('AWN63WY7',7,4,'[2]');
INSERT INTO "planned_pools" VALUES('AWN63WY7',7,5,'[3]');
INSERT INTO "planned_pools" VALUES('AWN63WY7',15,6,'[4,5]');
INSERT INTO "planned_pools" VALUES('AWN63WY7',22,1,'[0,1,2]');
INSERT INTO "planned_pools" VALUES('AWN63WY7',29,2,'[0,1,2]');
INSERT INTO "planned_pools" VALUES('AWN63WY7',31,3,'[0]');
INSERT INTO "planned_pools" VALUES('AWN63WY7',31,4,'[1]');
INSERT INTO "planned_pools" VALUES('AWN63WY7',31,5,'[2]');
INSERT INTO "planned_pools" VALUES('AWN63WY7',44,1,'[0,1]');
INSERT INTO "planned_pools" VALUES('AWN63WY7',56,1,'[0,1,2,3,4]');
INSERT INTO "planned_pools" VALUES('AWN63WY7',58,2,'[0]');
INSERT INTO "planned_pools" VALUES('AWN63WY7',60,3,'[1,2]');
INSERT INTO "planned_pools" VALUES('AWN63WY7',62,4,'[1]');
INSERT INTO "planned_pools" VALUES('AWN63WY7',64,5,'[2]');
INSERT INTO "planned_pools" VALUES('AWN63WY7',66,6,'[0,1,3,4]');
INSERT INTO "planned_pools" VALUES('AWN63WY7',68,7,'[3,4]');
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
INSERT INTO "pool_read" VALUES('AWN63WY7',6,'GOOD','2026-03-02T08:00:04.000000+00:00',1,0,0.0);
INSERT INTO "pool_read" VALUES('AWN63WY7',8,'GOOD','2026-03-02T08:00:06.000000+00:00',2,1,0.25);
INSERT INTO "pool_read" VALUES('AWN63WY7',9,'GOOD','2026-03-02T08:00:07.000000+00:00',3,0,0.0);
INSERT INTO "pool_read" VALUES('AWN63WY7',10,'GOOD','2026-03-02T08:00:08.000000+00:00',4,1,0.25);
INSERT INTO "pool_read" VALUES('AWN63WY7',11,'GOOD','2026-03-02T08:00:09.000000+00:00',5,1,0.25);
INSERT INTO "pool_read" VALUES('AWN63WY7',16,'GOOD','2026-03-02T08:00:14.000000+00:00',6,1,0.25);
INSERT INTO "pool_read" VALUES('AWN63WY7',23,'HELD','2026-03-03T08:00:00.002000+00:00',1,1,NULL);
INSERT INTO "pool_read" VALUES('AWN63WY7',30,'HELD','2026-03-03T08:00:04.000000+00:00',2,0,0.0);
INSERT INTO "pool_read" VALUES('AWN63WY7',32,'HELD','2026-03-03T08:00:06.000000+00:00',3,1,0.25);
INSERT INTO "pool_read" VALUES('AWN63WY7',33,'HELD','2026-03-03T08:00:07.000000+00:00',4,1,0.25);
INSERT INTO "pool_read" VALUES('AWN63WY7',34,'HELD','2026-03-03T08:00:08.000000+00:00',5,1,0.25);
INSERT INTO "pool_read" VALUES('AWN63WY7',45,'VOID','2026-03-04T08:00:04.000000+00:00',1,1,0.25);
INSERT INTO "pool_read" VALUES('AWN63WY7',57,'NOISY','2026-12-21T08:06:22.462109+00:00',1,0,NULL);
INSERT INTO "pool_read" VALUES('AWN63WY7',59,'NOISY','2026-12-21T08:06:22.463084+00:00',2,1,NULL);
INSERT INTO "pool_read" VALUES('AWN63WY7',61,'NOISY','2026-12-21T08:06:22.463914+00:00',3,0,NULL);
INSERT INTO "pool_read" VALUES('AWN63WY7',63,'NOISY','2026-12-21T08:06:22.464696+00:00',4,1,NULL);
INSERT INTO "pool_read" VALUES('AWN63WY7',65,'NOISY','2026-12-21T08:06:22.465452+00:00',5,0,NULL);
INSERT INTO "pool_read" VALUES('AWN63WY7',67,'NOISY','2026-12-21T08:06:22.466329+00:00',6,1,NULL);
INSERT INTO "pool_read" VALUES('AWN63WY7',69,'NOISY','2026-12-21T08:06:22.467133+00:00',7,1,NULL);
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
INSERT INTO "records" VALUES('AWN63WY7',1,NULL,'chain_started','a252cfb61331be407920c9e019de6fcf2217b8c3e8d48cada9a8af091e30c512');
INSERT INTO "records" VALUES('AWN63WY7',2,'GOOD','run_started','6a2e4f2f62bcbfeadd045e3564ab7c98c82140633f3fdfa90f582f94b41f565c');
INSERT INTO "records" VALUES('AWN63WY7',3,'GOOD','control_read','d8ac51c2c3757dbba76fdfca9a31fa90b1ab3c36e3b7c4602435a090029f6bcf');
INSERT INTO "records" VALUES('AWN63WY7',4,'GOOD','control_read','036c19aee41347eb1be66168388d2117644265ac89fdf3f1a02d3fe85c2ce8cd');
INSERT INTO "records" VALUES('AWN63WY7',5,'GOOD','stage_planned','2e57e8f83ad5fba51bbfe812565351e0bff57187665dece153c80d5ef4572273');
INSERT INTO "records" VALUES('AWN63WY7',6,'GOOD','pool_read','2d54b2399c375b26e9509a8629e89f311e62e386e4c70a7a9dcb977a1aa128a1');
INSERT INTO "records" VALUES('AWN63WY7',7,'GOOD','stage_planned','0fd89c6c4a57b72d5c1c657e80ec28c98d6ed6816a7ac0dc07ca7cb51880f431');
INSERT INTO "records" VALUES('AWN63WY7',8,'GOOD','pool_read','7674c59001bab6dc2bbf6d66e3384bf01eb6d33420140bbb236d552ef68b2810');
INSERT INTO "records" VALUES('AWN63WY7',9,'GOOD','pool_read','b39073628547c236efa78f89c285be6962cde48607d25c3769a37af8bb68bc02');
INSERT INTO "records" VALUES('AWN63WY7',10,'GOOD','pool_read','65205fea216d2487c0e7d682fe44d12d876c62a8c1d4227b3469567569034c45');
INSERT INTO "records" VALUES('AWN63WY7',11,'GOOD','pool_read','c744e60260a1e83a25c4d7f721a4fdf17c7124a7b13da1cbb96c497fc9b85b01');
INSERT INTO "records" VALUES('AWN63WY7',12,'GOOD','control_read','0ca845817aadfb8068e57ba006348b784a36af14a00ba0d34eaee3bd4c1f1590');
INSERT INTO "records" VALUES('AWN63WY7',13,'GOOD','control_read','f7ff8946c08153ecde4c5c9ea4c1e28ef6918040a69f414b5e2b880490f45405');
INSERT INTO "records" VALUES('AWN63WY7',14,'GOOD','load_judged','c2968ebab926e89c5d18e387f8f830b39760f9709b9934fc51eeb37205905bcc');
INSERT INTO "records" VALUES('AWN63WY7',15,'GOOD','stage_planned','f97fd35c8f0d9811af89a44347e92db7186c6ddf3a1bb19ace2da1adbc3e3f30');
INSERT INTO "records" VALUES('AWN63WY7',16,'GOOD','pool_read','23af5a30acb0edbb0c8fac621070ae38cd1c905d60f01e2b3d7330382bc0d4a5');
INSERT INTO "records" VALUES('AWN63WY7',17,'GOOD','control_read','a7f0b1994b3388af2ee9016722a1e2fdd1fb1d89740ddf2803c4821e5a20aee5');
INSERT INTO "records" VALUES('AWN63WY7',18,'GOOD','control_read','4d950cf34450712d4b36e49ee7e3735e64efefa8a68e9bcdbfeb535cea3b1dae');
INSERT INTO "records" VALUES('AWN63WY7',19,'GOOD','load_judged','2f9ce7eab0f157bae5d12231efa30eba60b288575b336c739cafa91ecfca4e98');
INSERT INTO "records" VALUES('AWN63WY7',20,'GOOD','run_completed','acc135e9b33a512150e9b4f6bbc68104e6d84309071bd568e4c632631eee3fd1');
INSERT INTO "records" VALUES('AWN63WY7',21,'HELD','run_started','192ed1f34660a090178dea3f1e9a91e1fbaf72bc3f18d42378b7929c7be01eec');
INSERT INTO "records" VALUES('AWN63WY7',22,'HELD','stage_planned','eb93b2f249e91c64266fc65097dcef4313890c935fe548fb961e0745b08161f3');
INSERT INTO "records" VALUES('AWN63WY7',23,'HELD','pool_read','945bf3355e898ed14237b97b8cdb15533ccdb0ce91090a6d6edabed76feee1da');
INSERT INTO "records" VALUES('AWN63WY7',24,'HELD','load_voided','bbe3b04ff62c7709d433687ead07e2617f3418c45fe515635a578cdba90d0395');
INSERT INTO "records" VALUES('AWN63WY7',25,'HELD','run_stopped','c1a918e7bf5f5a00bc0d38f6e37e7324228f75ab2e176a54244f96e93d3970b2');
INSERT INTO "records" VALUES('AWN63WY7',26,'HELD','run_resumed','1320e4850ebcea2c1160ea74443e11e432bb9563fc4b09e4de7a812f85434cfb');
INSERT INTO "records" VALUES('AWN63WY7',27,'HELD','control_read','e030b7841dd717e01cb27a90494187bb941f1975c23d19475922233466532779');
INSERT INTO "records" VALUES('AWN63WY7',28,'HELD','control_read','076714087626577cf506a509a770b54ff0645873a8ca9f406b677a67cd043277');
INSERT INTO "records" VALUES('AWN63WY7',29,'HELD','stage_planned','ae4b1dbc89a164178d4a1a65e0952d95f952ca341a8bb79af1611f2de33e2d0e');
INSERT INTO "records" VALUES('AWN63WY7',30,'HELD','pool_read','45b309375c6b650722bedaf253460e6d3332ef9c78928e4b364a26487d724827');
INSERT INTO "records" VALUES('AWN63WY7',31,'HELD','stage_planned','8d088eaf60cc95c8becfb7e2e5589755579ddb22d34679bc0e60dad2c23d94b9');
INSERT INTO "records" VALUES('AWN63WY7',32,'HELD','pool_read','75c855af82325c08704b98e6a7c2f8e6b03f9425c37ccd2b9beacf9b65f39bc4');
INSERT INTO "records" VALUES('AWN63WY7',33,'HELD','pool_read','e42f356da4685451615cf9e32ed3c4713bc1f704b9b9a94f54cd9b02aaa00638');
INSERT INTO "records" VALUES('AWN63WY7',34,'HELD','pool_read','9cbf4c30866a4cfcc98c218753c5c3700a09495ec81f6522f5c4f321563a1b8d');
INSERT INTO "records" VALUES('AWN63WY7',35,'HELD','control_read','944866fb85ef0866bbeea7ddad987b0fb25ef01e7d90ccaed324033f4ef4ec8c');
INSERT INTO "records" VALUES('AWN63WY7',36,'HELD','control_read','7db3b86cb9364ed12b0235996e213e7b4e1efea3fd114312ba2ed8fa253d4ecd');
INSERT INTO "records" VALUES('AWN63WY7',37,'HELD','load_judged','5afebeef16f8490ff5afa769fd0e0153801cb50a120a260fc0fa65e3c9ac28d0');
INSERT INTO "records" VALUES('AWN63WY7',38,'HELD','run_completed','e5b3a76157dacc80f63ca42ee70b8c29806ebc738be907de6c3e294a5cc23724');
INSERT INTO "records" VALUES('AWN63WY7',39,'HELD','hold_settled','1d45da82565d5abe921855b963358c3b9d82291475882e319b652e434374dbf2');
INSERT INTO "records" VALUES('AWN63WY7',40,NULL,'rig_checked','9af738a399a57383d1e457738fada687f6b588605ded0fecb1ee86aaa5e5a127');
INSERT INTO "records" VALUES('AWN63WY7',41,'VOID','run_started','c0a678901bee3299f1891cccd2c7f9e97e89134b02aff1334cb0ede625c7c168');
INSERT INTO "records" VALUES('AWN63WY7',42,'VOID','control_read','65ea91fa2cfd379c67fa6ee81124b2442d1a872e10fced0abd4effa22037086d');
INSERT INTO "records" VALUES('AWN63WY7',43,'VOID','control_read','485a1a274bfa03ee661d0d59474cad6be4a3484de54b7cf20c3c6ecdfcee3dae');
INSERT INTO "records" VALUES('AWN63WY7',44,'VOID','stage_planned','99229a0b0918bea3e78a93082817c7ae29eed2ba5bccf52bcacee8dfb495d682');
INSERT INTO "records" VALUES('AWN63WY7',45,'VOID','pool_read','5f10062ef402ec4f712474c49dc803e38046ea429ffa18960b707765a8c4c189');
INSERT INTO "records" VALUES('AWN63WY7',46,'VOID','control_read','4fb594d5fa2cf7e0e392052d5e1237ef99ea90884d939cee550761667a20f065');
INSERT INTO "records" VALUES('AWN63WY7',47,'VOID','control_read','582d34a0734f4440d3f99734a648c6602486e401d8200dc62636b68abc1bce85');
INSERT INTO "records" VALUES('AWN63WY7',48,'VOID','load_judged','d5fa5bbe843163fe834e06e89b2cb1d8ab450641afaab055a3fd5228ff49cf84');
INSERT INTO "records" VALUES('AWN63WY7',49,'VOID','run_completed','d8eb43474eadbe81f5c357dfcd64d66e33469aa9d0a7cacfe17f2dd6cc0f030e');
INSERT INTO "records" VALUES('AWN63WY7',50,'VOID','run_voided','eb97bf4702ded75f978b9f06b61d9fa0a2b1d523a2bb6c73fc6e0987a774d506');
INSERT INTO "records" VALUES('AWN63WY7',51,'NOISY','run_started','6c127c97ee3357aa2879ccdaa8ad88ec950e2f9559d27a41aa6b65e11e579d06');
INSERT INTO "records" VALUES('AWN63WY7',52,'NOISY','control_read','d717dfeef869cddd9062809e959b1b914a02b81ea30e4f76fae020c94e8c78e1');
INSERT INTO "records" VALUES('AWN63WY7',53,'NOISY','control_read','57c0427fca7d7b3eecce7f18dff140485380e40d03445127a46416807085d55c');
INSERT INTO "records" VALUES('AWN63WY7',54,'NOISY','control_read','4181d86c4f6c66d51bf9f6492701f0f23eac7f30ed7eaea1bde262a0802dce80');
INSERT INTO "records" VALUES('AWN63WY7',55,'NOISY','control_read','c51a772ca3d7ae0eb9afc64e4bd52dc535fd334cd704b26aa6b1e63ace5d7a68');
INSERT INTO "records" VALUES('AWN63WY7',56,'NOISY','stage_planned','b1de05b2673491f6218a58db9c35f4583c9c8e7f1b9901a0e4928869b575afd0');
INSERT INTO "records" VALUES('AWN63WY7',57,'NOISY','pool_read','6b178574248c3bb6539659152329265101f3aea6dd02adb650d30bb50fa68912');
INSERT INTO "records" VALUES('AWN63WY7',58,'NOISY','stage_planned','311b397cac657837bed2296b1013862087f1e6114f6476227685e251aeef97f8');
INSERT INTO "records" VALUES('AWN63WY7',59,'NOISY','pool_read','cdb20a90b9ec5d7062e94518688310f1e6687f2904bfa30eb9bf3767871fa9b2');
INSERT INTO "records" VALUES('AWN63WY7',60,'NOISY','stage_planned','c5576a28ac15c14c3430d503884cf9d345282d3308fd824a1197500bbd0ae04d');
INSERT INTO "records" VALUES('AWN63WY7',61,'NOISY','pool_read','6f510c9cad3a25b7bb85f23cd5bedc8e40a22721d4497b79cb28d7194cca0be5');
INSERT INTO "records" VALUES('AWN63WY7',62,'NOISY','stage_planned','0e17ab7768a5be8fbee7b028989a311bc80591b465757c04d958b39b512e1875');
INSERT INTO "records" VALUES('AWN63WY7',63,'NOISY','pool_read','f0d6d3826f6e39fe5aebb063fd280880ec97a8750f5b68069f9ba31373550f3a');
INSERT INTO "records" VALUES('AWN63WY7',64,'NOISY','stage_planned','0eb4ed2635f601b38de288b12281df286c8a8c8342cddef2b70e9c7f9d23c916');
INSERT INTO "records" VALUES('AWN63WY7',65,'NOISY','pool_read','774ac9afb9f500de6aa0accfd14db525070e561effad319055a9c209f5cfaa77');
INSERT INTO "records" VALUES('AWN63WY7',66,'NOISY','stage_planned','3bdfbae30273fec29d5edf8fa2929158f3500de10e43459d82e8c74d207e8004');
INSERT INTO "records" VALUES('AWN63WY7',67,'NOISY','pool_read','232336ba9c760a82cc89e9ab2a5d5ecae715c2424bb9ecfe7731bda861dd702f');
INSERT INTO "records" VALUES('AWN63WY7',68,'NOISY','stage_planned','700bcc36f51e4f8b4b793a64997dbe6897e533bd9dc82ce2eaa5049044a982f7');
INSERT INTO "records" VALUES('AWN63WY7',69,'NOISY','pool_read','9b2d2510575e065851a8ed31039f25133be2375c070dfcd6f51715dee506794a');
INSERT INTO "records" VALUES('AWN63WY7',70,'NOISY','control_read','4fbad16447c9767979f9855a2ad5854332c9d4ff698f21d7570e2647ccaf20ba');
INSERT INTO "records" VALUES('AWN63WY7',71,'NOISY','control_read','f48c6b39482d86bdaf57a601452cfc50c7074a9e93130f113474a1d2c6c479e2');
INSERT INTO "records" VALUES('AWN63WY7',72,'NOISY','control_read','a32b9545e9ed860d6c41451b7cdc79724a1220a611bddd7fbf53852af63f4a73');
INSERT INTO "records" VALUES('AWN63WY7',73,'NOISY','control_read','5af49cf07ef646bfab25734aa01e40b7a397f2f5f5ace217c7978f489a9ff82a');
INSERT INTO "records" VALUES('AWN63WY7',74,'NOISY','load_judged','9d99d468c13dd612ad75ac7164045edcd37c047295a801a58219c84785bb6826');
INSERT INTO "records" VALUES('AWN63WY7',75,'NOISY','run_completed','5aa40e9163c8f85569612f54d0150d626c7908c503823aaaba41cd612b1365eb');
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
INSERT INTO "rig_checked" VALUES('AWN63WY7',40,'2026-03-03T09:00:00.000000+00:00','bench-1',0,'day-shift',NULL,'{"name":"bench-1","driver":"modbus","port":"COM3","baud":9600,"framing":"8N1","flow_control":"none","echo":false,"timeout_ms":null,"sockets":4,"reference_socket":5,"disabled_sockets":[],"columns":null,"settle_ms":40,"tries":3,"simulated":false,"table":{}}');
CREATE TABLE run_completed (
	chain TEXT NOT NULL, 
	seq BIGINT NOT NULL, 
	run TEXT, 
	at TEXT, 
	PRIMARY KEY (chain, seq)
)
 WITHOUT ROWID

;
INSERT INTO "run_completed" VALUES('AWN63WY7',20,'GOOD','2026-03-02T08:00:18.000000+00:00');
INSERT INTO "run_completed" VALUES('AWN63WY7',38,'HELD','2026-03-03T08:00:12.000000+00:00');
INSERT INTO "run_completed" VALUES('AWN63WY7',49,'VOID','2026-03-04T08:00:08.000000+00:00');
INSERT INTO "run_completed" VALUES('AWN63WY7',75,'NOISY','2026-12-21T08:06:22.471433+00:00');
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
INSERT INTO "run_resumed" VALUES('AWN63WY7',26,'HELD','2026-03-03T08:00:00.005000+00:00','night-shift','1.0.0','{"name":"bench-1","driver":"modbus","port":"COM3","baud":9600,"framing":"8N1","flow_control":"none","echo":false,"timeout_ms":null,"sockets":4,"reference_socket":5,"disabled_sockets":[],"columns":null,"settle_ms":40,"tries":3,"simulated":false,"table":{}}');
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
INSERT INTO "run_started" VALUES('AWN63WY7',2,'GOOD','2026-03-02T08:00:00.000000+00:00','bulb','L1','day-shift','bench-1',0,6,'7','1.0.0',1,0.05,'{"product":"bulb","defect_rate":0.05,"learn":true,"max_stages":null,"max_pool":null,"design":null,"layout":"random","confirm_rejects":true,"test_seconds":1.0,"stage_seconds":0.0,"sensitivity":1.0,"specificity":1.0,"max_escape_rate":0.01,"max_false_reject_rate":0.001,"serial_pattern":null}','{"name":"bench-1","driver":"modbus","port":"COM3","baud":9600,"framing":"8N1","flow_control":"none","echo":false,"timeout_ms":null,"sockets":4,"reference_socket":5,"disabled_sockets":[],"columns":null,"settle_ms":40,"tries":3,"simulated":false,"table":{}}');
INSERT INTO "run_started" VALUES('AWN63WY7',21,'HELD','2026-03-03T08:00:00.000000+00:00','bulb','L2','day-shift','bench-1',0,3,'7','1.0.0',1,0.05,'{"product":"bulb","defect_rate":0.05,"learn":true,"max_stages":null,"max_pool":null,"design":null,"layout":"random","confirm_rejects":true,"test_seconds":1.0,"stage_seconds":0.0,"sensitivity":1.0,"specificity":1.0,"max_escape_rate":0.01,"max_false_reject_rate":0.001,"serial_pattern":null}','{"name":"bench-1","driver":"modbus","port":"COM3","baud":9600,"framing":"8N1","flow_control":"none","echo":false,"timeout_ms":null,"sockets":4,"reference_socket":5,"disabled_sockets":[],"columns":null,"settle_ms":40,"tries":3,"simulated":false,"table":{}}');
INSERT INTO "run_started" VALUES('AWN63WY7',41,'VOID','2026-03-04T08:00:00.000000+00:00','bulb','L3','day-shift','bench-1',0,2,'7','1.0.0',1,0.05,'{"product":"bulb","defect_rate":0.05,"learn":true,"max_stages":null,"max_pool":null,"design":null,"layout":"random","confirm_rejects":true,"test_seconds":1.0,"stage_seconds":0.0,"sensitivity":1.0,"specificity":1.0,"max_escape_rate":0.01,"max_false_reject_rate":0.001,"serial_pattern":null}','{"name":"bench-1","driver":"modbus","port":"COM3","baud":9600,"framing":"8N1","flow_control":"none","echo":false,"timeout_ms":null,"sockets":4,"reference_socket":5,"disabled_sockets":[],"columns":null,"settle_ms":40,"tries":3,"simulated":false,"table":{}}');
INSERT INTO "run_started" VALUES('AWN63WY7',51,'NOISY','2026-12-21T08:06:22.441770+00:00',NULL,NULL,'day-shift','sim',1,5,'1','1.0.0',1,0.1,'{"product":null,"defect_rate":0.1,"learn":false,"max_stages":null,"max_pool":null,"design":null,"layout":"random","confirm_rejects":true,"test_seconds":1.0,"stage_seconds":0.0,"sensitivity":0.95,"specificity":0.98,"max_escape_rate":0.01,"max_false_reject_rate":0.001,"serial_pattern":null}','{"name":"sim","driver":"sim","port":null,"baud":9600,"framing":"8N1","flow_control":"none","echo":false,"timeout_ms":null,"sockets":5,"reference_socket":null,"disabled_sockets":[],"columns":null,"settle_ms":0.0,"tries":3,"simulated":false,"table":{"defect_rate":0.1,"sensitivity":0.95,"specificity":0.98,"loads_itself":true,"seed":1,"defective_serials":["P2"]}}');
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
INSERT INTO "run_stopped" VALUES('AWN63WY7',25,'HELD','2026-03-03T08:00:00.004000+00:00','bench-1: relay board 2 did not answer');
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
INSERT INTO "run_voided" VALUES('AWN63WY7',50,'VOID','2026-03-04T09:00:00.000000+00:00','quality','wrong recipe');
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
INSERT INTO "stage_planned" VALUES('AWN63WY7',5,'GOOD','2026-03-02T08:00:03.000000+00:00',1,1);
INSERT INTO "stage_planned" VALUES('AWN63WY7',7,'GOOD','2026-03-02T08:00:05.000000+00:00',1,2);
INSERT INTO "stage_planned" VALUES('AWN63WY7',15,'GOOD','2026-03-02T08:00:13.000000+00:00',2,3);
INSERT INTO "stage_planned" VALUES('AWN63WY7',22,'HELD','2026-03-03T08:00:00.001000+00:00',1,1);
INSERT INTO "stage_planned" VALUES('AWN63WY7',29,'HELD','2026-03-03T08:00:03.000000+00:00',1,2);
INSERT INTO "stage_planned" VALUES('AWN63WY7',31,'HELD','2026-03-03T08:00:05.000000+00:00',1,3);
INSERT INTO "stage_planned" VALUES('AWN63WY7',44,'VOID','2026-03-04T08:00:03.000000+00:00',1,1);
INSERT INTO "stage_planned" VALUES('AWN63WY7',56,'NOISY','2026-12-21T08:06:22.461444+00:00',1,1);
INSERT INTO "stage_planned" VALUES('AWN63WY7',58,'NOISY','2026-12-21T08:06:22.462393+00:00',1,2);
INSERT INTO "stage_planned" VALUES('AWN63WY7',60,'NOISY','2026-12-21T08:06:22.463300+00:00',1,3);
INSERT INTO "stage_planned" VALUES('AWN63WY7',62,'NOISY','2026-12-21T08:06:22.464085+00:00',1,4);
INSERT INTO "stage_planned" VALUES('AWN63WY7',64,'NOISY','2026-12-21T08:06:22.464864+00:00',1,5);
INSERT INTO "stage_planned" VALUES('AWN63WY7',66,'NOISY','2026-12-21T08:06:22.465644+00:00',1,6);
INSERT INTO "stage_planned" VALUES('AWN63WY7',68,'NOISY','2026-12-21T08:06:22.466499+00:00',1,7);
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
