<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>io.paraload</groupId>
    <artifactId>paraload</artifactId>
    <version>0.1.0</version>
  </parent>
  <artifactId>paraload-tests</artifactId>
  <description>The end-to-end tests, and the rules that span modules</description>

  <properties>
    <maven.install.skip>true</maven.install.skip>
    <hosts.containers>false</hosts.containers>
    <included.tags/>
    <excluded.tags/>
  </properties>

  <dependencies>
    <dependency>
      <groupId>io.paraload</groupId>
      <artifactId>paraload-deploy</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>com.tngtech.archunit</groupId>
      <artifactId>archunit</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>org.awaitility</groupId>
      <artifactId>awaitility</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>org.testcontainers</groupId>
      <artifactId>testcontainers</artifactId>
      <scope>test</scope>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-jar-plugin</artifactId>
        <configuration>
          <skipIfEmpty>true</skipIfEmpty>
        </configuration>
      </plugin>
      <plugin>
        <artifactId>maven-failsafe-plugin</artifactId>
        <configuration>
          <!-- The tests' own process mostly waits, and should leave the cores to the cluster. -->
          <argLine>@{coverage.agent} -XX:TieredStopAtLevel=1 -XX:+UseSerialGC</argLine>
          <!-- The tests of faults mostly wait for deadlines, so two run side by side. -->
          <forkCount>2</forkCount>
          <!-- So the tests that need no cluster run before any is started, and short classes fill the end. -->
          <runOrder>alphabetical</runOrder>
          <excludes>
            <!-- ManyHostsIT runs them. -->
            <exclude>FaultIT,NetworkIT</exclude>
          </excludes>
          <groups>${included.tags}</groups>
          <excludedGroups>${excluded.tags}</excludedGroups>
          <forkedProcessExitTimeoutInSeconds>120</forkedProcessExitTimeoutInSeconds>
          <systemPropertyVariables>
            <hosts.containers>${hosts.containers}</hosts.containers>
            <!-- For the example that is a Maven project of its own. -->
            <maven.home>${maven.home}</maven.home>
            <local.repository>${settings.localRepository}</local.repository>
            <paraload.version>${project.version}</paraload.version>
          </systemPropertyVariables>
        </configuration>
        <executions>
          <execution>
            <goals>
              <goal>integration-test</goal>
              <goal>verify</goal>
            </goals>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>

  <profiles>
    <!-- A class that is asked for by name runs, slow or not. The profiles below override this one. -->
    <profile>
      <id>without-slow</id>
      <activation>
        <property>
          <name>!it.test</name>
        </property>
      </activation>
      <properties>
        <excluded.tags>slow</excluded.tags>
      </properties>
    </profile>
    <profile>
      <id>slow</id>
      <properties>
        <included.tags>slow</included.tags>
        <excluded.tags/>
      </properties>
    </profile>
    <profile>
      <id>all</id>
      <properties>
        <excluded.tags/>
      </properties>
    </profile>
    <profile>
      <id>containers</id>
      <properties>
        <excluded.tags/>
        <hosts.containers>true</hosts.containers>
      </properties>
    </profile>
    <profile>
      <id>coverage</id>
      <!-- The report has the modules that are named here. -->
      <dependencies>
        <dependency>
          <groupId>io.paraload</groupId>
          <artifactId>paraload-format</artifactId>
        </dependency>
        <dependency>
          <groupId>io.paraload</groupId>
          <artifactId>paraload-protocol</artifactId>
        </dependency>
        <dependency>
          <groupId>io.paraload</groupId>
          <artifactId>paraload-dictionary</artifactId>
        </dependency>
        <dependency>
          <groupId>io.paraload</groupId>
          <artifactId>paraload-coordinator</artifactId>
        </dependency>
        <dependency>
          <groupId>io.paraload</groupId>
          <artifactId>paraload-worker</artifactId>
        </dependency>
        <dependency>
          <groupId>io.paraload</groupId>
          <artifactId>paraload-cli</artifactId>
        </dependency>
        <dependency>
          <groupId>io.paraload</groupId>
          <artifactId>paraload-deploy</artifactId>
          <scope>compile</scope>
        </dependency>
      </dependencies>
      <build>
        <plugins>
          <plugin>
            <groupId>org.jacoco</groupId>
            <artifactId>jacoco-maven-plugin</artifactId>
            <executions>
              <execution>
                <id>report</id>
                <phase>post-integration-test</phase>
                <goals>
                  <goal>report-aggregate</goal>
                </goals>
                <configuration>
                  <dataFileIncludes>
                    <dataFileInclude>target/jacoco.exec</dataFileInclude>
                    <dataFileInclude>target/child-coverage/*.exec</dataFileInclude>
                  </dataFileIncludes>
                  <title>Paraload</title>
                  <outputDirectory>${project.build.directory}/coverage</outputDirectory>
                  <excludes>
                    <!-- Generated by protoc. -->
                    <exclude>io/paraload/protocol/message/**</exclude>
                  </excludes>
                </configuration>
              </execution>
            </executions>
          </plugin>
        </plugins>
      </build>
    </profile>
  </profiles>
</project>
